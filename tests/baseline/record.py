"""Write `recorded/` afresh. Run this only for a corrected result; it never touches `inputs/`."""

from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from tests.baseline import findings, fits, interfaces, links, product, records, scenarios, stored


def _add_interfaces(found):
    """New names join the recorded ones, and none leaves."""
    kinds = records.read("interfaces")
    for kind, lines in found.items():
        known = kinds.setdefault(kind, {})
        known |= {owner: list(dict.fromkeys([*known.get(owner, ()), *names])) for owner, names in lines.items()}
    records.write("interfaces", kinds)


def record(scratch):
    def folder():
        return Path(mkdtemp(dir=scratch))

    projections = {name: scenarios.projected(name) for name in scenarios.FILES}
    figures = {name: scenarios.figures(item) for name, item in projections.items()}
    records.write("scenarios", figures | {"presets": scenarios.of_presets()})
    records.write("explanations", {name: scenarios.explanations(item) for name, item in projections.items()})
    records.write("findings", {case: findings.figures(case) for case in findings.CASES})
    records.write("fits", {name: case(folder()) for name, case in fits.CASES.items()})
    with product.serving(stored.lay_store(folder())) as server:
        frames = {name: links.frame(server, name) for name in links.LINKS}
        records.write("links", {name: links.meaning(server, name, answer) for name, answer in frames.items()})
        records.write("charts", {name: links.plotted(answer) for name, answer in frames.items()})
        saved = {name: stored.saved_scenario(server, name) for name in stored.SCENARIOS}
        records.write("stored", saved | {"sweep": stored.swept(folder())})
        found = {"commands": interfaces.commands(), "http": interfaces.http(server)}
    _add_interfaces(found | {"python": interfaces.python(folder()), "outputs": interfaces.outputs(folder())})


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        record(scratch)
