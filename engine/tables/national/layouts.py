"""Where a table keeps its sexes, ages, years and values."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from engine.tables import Table
from engine.tables.labels import AGE_COLUMN, SEX_COLUMN, age_band, meaning, period, sex_in
from engine.tables.units import stated_per, stated_unit
from engine.words import plain

Kind = Literal["mortality", "size", "deaths", "exposure", "other"]

OWN_COLUMNS = ("sex", "age", "year", "value")
_YEAR_COLUMN = r"(calendar )?years?|annees?( civile)?|time( period)?|periode?( start)?|reference date.*"
_VALUE_COLUMN = r"(obs )?values?|valeurs?|count|number|nombre"
# In order of precedence within one heading.
_KIND_WORDS: list[tuple[Kind, str]] = [
    ("other", r"cohort \d+x\d+"),
    ("mortality", r"quotients? de mortalite|(death|mortality) rates?|taux de (mortalite|deces)|n?[mq]x|[mq] x( n)?"),
    (
        "other",
        r"fecondite|fertility|births|naissances|migrat\w+|ajustement|descendance|incidence|prevalence|surviv\w+|survie"
        r"|life expectancy|expectation|esperance|density|popdensity|growth|ratio",
    ),
    ("mortality", r"mortality|mortalite[hf]?|life tables?|(probability|risk) of (dying|death)|probabilites? de deces"),
    ("deaths", r"deaths?(male|female|total)?|deces[hf]?"),
    ("exposure", r"exposures?|person years|personnes annees"),
    ("size", r"pop(male|female|total)?|population(s|h|f|tot)?|size|people|effectifs?|habitants|1er janvier"),
]
_NOT_ABOUT_CONTENT = re.compile(
    r"population (division|prospects)|mortality database|projections? de (la )?population|population projections?"
    r"|(scenario|variant|source) .*|(\w+ ){1,2}(fertility|mortality|migration) variant"
)


@dataclass(frozen=True)
class Layout:
    """The positions of a table's columns. Without one for age or year, the value columns or the titles give it."""

    sex: int | None
    age: int | None
    year: int | None
    values: list[int]
    across: Literal["years", "ages", "names"]  # what the value columns are headed by


def is_header(names: Sequence[str]) -> bool:
    has_age, has_year = (
        any(re.fullmatch(pattern, plain(name)) for name in names) for pattern in (AGE_COLUMN, _YEAR_COLUMN)
    )
    if has_age and any(_is_value(name) or (period(name) and not has_year) for name in names):
        return True
    return has_year and sum(age_band(name) is not None for name in names) > 1


def has_own_columns(table: Table) -> bool:
    return set(OWN_COLUMNS) <= {name.casefold() for name in table.names}


def own_layout(table: Table) -> Layout:
    sex, age, year, value = (table.find(name) for name in OWN_COLUMNS)
    assert value is not None
    return Layout(sex, age, year, [value], "names")


def layout_of(table: Table) -> Layout:
    sex, year = table.find(SEX_COLUMN), table.find(_YEAR_COLUMN)
    others = {column: name for column, name in enumerate(table.names) if column not in (sex, year)}
    if year is not None and sum(age_band(name) is not None for name in others.values()) > 1:
        return Layout(sex, None, year, _numbered(others, age_band), "ages")
    age = table.find(AGE_COLUMN)
    if year is None and any(map(period, others.values())):
        return Layout(sex, age, None, _numbered(others, period), "years")
    return Layout(sex, age, year, [column for column, name in others.items() if _is_value(name)], "names")


def kind_in(headings: Sequence[str]) -> Kind | None:
    texts = (_NOT_ABOUT_CONTENT.sub("", plain(heading)) for heading in headings)
    found = meaning({rank: words for rank, (_, words) in enumerate(_KIND_WORDS)}, texts)
    return None if found is None else _KIND_WORDS[found][0]


def _numbered(names: dict[int, str], read: Callable[[str], object]) -> list[int]:
    """Find the columns that `read` knows or that begin with a digit, so that a mistyped one is refused, not skipped."""
    return [column for column, name in names.items() if read(name) or name[:1].isdigit()]


def _is_value(name: str) -> bool:
    if re.fullmatch(f"{SEX_COLUMN}|{AGE_COLUMN}|{_YEAR_COLUMN}", plain(name)):
        return False
    described = kind_in([name]) or sex_in([name]) or stated_unit([name]) or stated_per([name])
    return bool(described or re.fullmatch(_VALUE_COLUMN, plain(name)))
