import numpy as np
import pytest

from app.charts.labels import clearest_place


def test_lines_are_labelled_away_from_where_they_cross():
    """The widest gap, at 20, lies just before a crossing, where one line would run through the other's label."""
    points = np.arange(50)
    flat = np.full(50, 10.0)
    other = np.interp(points, [0, 19, 20, 23, 24, 49], [10, 10, 30, 5, 5, 5])
    at, corners = clearest_place(np.array([flat, other]))
    assert at >= 23 + 10
    assert [corner.split()[0] for corner in corners] == ["top", "bottom"]


def test_each_label_lies_on_the_side_that_its_own_line_leaves_free():
    rising, falling = np.linspace(20, 30, 40), np.linspace(10, 0, 40)
    assert clearest_place(np.array([rising, falling]))[1] == ["top left", "bottom left"]
    assert clearest_place(np.array([falling + 20, rising - 20]))[1] == ["top right", "bottom right"]


@pytest.mark.parametrize("count", [1, 2, 5])
@pytest.mark.parametrize("lines", [1, 2])
def test_short_lines_that_coincide_get_labels_apart(lines, count):
    at, corners = clearest_place(np.zeros((lines, count)))
    assert 0 <= at < count
    assert len(set(corners)) == lines
