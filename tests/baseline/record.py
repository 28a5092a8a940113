"""Write `recorded/` afresh. Run this only for a corrected result; it never touches `inputs/`."""

from tests.baseline import findings, records, scenarios


def main():
    projections = {name: scenarios.projected(name) for name in scenarios.FILES}
    records.write("scenarios", {name: scenarios.figures(item) for name, item in projections.items()})
    records.write("explanations", {name: scenarios.explanations(item) for name, item in projections.items()})
    records.write("findings", {tool: findings.figures(tool) for tool in findings.TOOLS})


if __name__ == "__main__":
    main()
