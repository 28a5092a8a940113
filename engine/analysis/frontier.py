"""The efficiency frontier of a cost-effectiveness plane."""

from collections.abc import Sequence

Point = tuple[float, float]  # QALYs gained, net cost


def frontier(points: Sequence[Point]) -> list[int]:
    """The options that are best at some price per QALY, cheapest first: none other, nor any mix of two, gives
    as much for less."""
    path = [min(range(len(points)), key=lambda index: (points[index][1], -points[index][0]))]
    while True:
        gain, cost = points[path[-1]]
        steps = [((y - cost) / (x - gain), -x, index) for index, (x, y) in enumerate(points) if x > gain]
        if not steps:
            return path
        path.append(min(steps)[2])
