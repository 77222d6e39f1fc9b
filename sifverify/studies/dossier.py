from sifverify.methods.fault_tree.timeline import Curve, curve
from sifverify.pipeline import Results


def curves(results: Results) -> dict[str, Curve]:
    return {function.id: curve(function) for function in results._project.functions}
