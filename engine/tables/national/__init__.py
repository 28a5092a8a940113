"""National tables as their publishers and users lay them out, to single ages and years.

`layouts` finds where a table keeps sex, age and year. `blocks` picks the columns and rows worth reading,
and `entries` reads them. `values` settles their units, and `deaths` turns counts into rates. `schedules` checks that
nothing is missing or repeated. `surfaces` fills the grid, with `ages` and `years`. `steps` runs these in turn.
"""

from engine.tables.national.steps import read_national

__all__ = ["read_national"]
