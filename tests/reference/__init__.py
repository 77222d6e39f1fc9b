"""A plain, slow calculation of the model, written from the manual. It shares no code with the package.

    figures(project, project["sif"][0])["pfd_avg"]

A project is the dict that its TOML file holds, and is taken to be valid. The modules, in the order of the work:

    quantities   "1 y" and "500 FIT" as numbers
    structure    votes, channels and the settings that reach each device
    failures     the ways in which one device fails, and how long each lasts
    causes       which of those failures strike several channels at once
    events       the independent events of a function, with their probabilities in time
    states       every state that the events can lead to
    trips        the spurious trip rate
    measures     the means over the mission, and what follows from them
"""

from reference.measures import figures

__all__ = ["figures"]
