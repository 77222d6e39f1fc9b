"""A plain, slow calculation of the model, written from the manual. It shares no code with the package.

    figures(project, project["sif"][0])["pfd_avg"]

A project is the dict that its TOML file holds, and is taken to be valid. The modules, in the order of the work:

    quantities   "1 y" and "500 FIT" as numbers
    structure    votes, channels and the settings that reach each device
    wear         how failures are spread over the mission
    failures     the ways in which one device fails, and how long each lasts
    shares       β, C and the subsets under each model of common cause
    causes       which failures strike several channels at once
    mistakes     errors in a proof test, a channel's own and common ones
    events       the independent events of a function, with their probabilities in time
    states       every state that the events can lead to
    trips        the spurious trip rate
    measures     the means over the mission, and what follows from them
"""

from reference.measures import figures

__all__ = ["figures"]
