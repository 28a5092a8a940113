"""The steps from files to surfaces."""

from collections.abc import Sequence

from engine.messages import refuse
from engine.sexes import SEXES, Sex
from engine.tables import Answers, Inquiry, Reading, Source, read_tables
from engine.tables.national.blocks import Block, find_blocks, with_chosen_rows
from engine.tables.national.deaths import rates_from_deaths
from engine.tables.national.entries import read_entries
from engine.tables.national.layouts import OWN_COLUMNS, Kind, is_header
from engine.tables.national.schedules import Schedules, arrange, with_years_held
from engine.tables.national.surfaces import mortality_surface, size_surface, spread_from
from engine.tables.national.values import Series, count_series, kind_of, rate_series
from engine.tables.surface import NationalTables


def read_national(
    sources: Sequence[Source],
    answers: Answers | None = None,
    *,
    expected: Kind | None = None,
    may_skip_years: bool = False,
) -> Reading[NationalTables]:
    """The mortality and the population that some files hold between them.

    A scenario names a file as mortality or as size, which is then `expected`. With `may_skip_years`, death rates
    for years at uneven steps each hold until the next, where otherwise they are refused.
    """
    with Inquiry(answers) as inquiry:
        columns = ", ".join(OWN_COLUMNS)
        tables = [table for source in sources for table in read_tables(source, is_header, columns, inquiry)]
        assumed = expected or (inquiry.answers.get("kind") if len(tables) == 1 else None)
        blocks = with_chosen_rows(find_blocks(tables, expected, inquiry), inquiry)
        found = _read_series(blocks, assumed, inquiry)
        if may_skip_years:
            found = [with_years_held(series, inquiry) for series in found]
        mortality = {sex: mortality_surface(*parts, inquiry) for sex, parts in _by_sex(found, "mortality").items()}
        people = _by_sex(found, "size")
        size = {sex: size_surface(*parts, mortality.get(sex), inquiry) for sex, parts in people.items()}
        if not (mortality or size):
            raise refuse(sources[0].name, "Person-years alone give no death rates. Add the file of deaths.")
        return inquiry.reading(
            NationalTables(mortality, size, spread_from(schedules for schedules, _ in people.values()))
        )


def _read_series(blocks: Sequence[Block], assumed: str | None, inquiry: Inquiry) -> list[Series]:
    entries = {block: read_entries(block, inquiry) for block in blocks}
    kinds = {block: kind_of(block, entries[block], assumed, inquiry) for block in blocks}
    has_deaths = "deaths" in kinds.values() and "exposure" not in kinds.values()
    found = [
        rate_series(block, entries[block], inquiry)
        if kind == "mortality"
        else count_series(block, entries[block], kind, has_deaths, inquiry)
        for block, kind in kinds.items()
    ]
    _by_sex(found, "exposure")  # for its checks
    counts = [series for series in found if series.kind in ("size", "exposure")]
    return [rates_from_deaths(series, counts, inquiry) if series.kind == "deaths" else series for series in found]


def _by_sex(found: Sequence[Series], kind: Kind) -> dict[Sex, tuple[Schedules, bool]]:
    """Each sex's schedules, and whether they are shifted by half a year."""
    arranged = {}
    for sex in SEXES:
        parts = [(entry, series.shifted) for series in found if series.kind == kind for entry in series.entries]
        if not (parts := [(entry, shifted) for entry, shifted in parts if entry.sex == sex]):
            continue
        for entry, shifted in parts:
            if shifted != parts[0][1]:
                raise refuse(entry.place, "The tables count ages or dates in different ways. Import them apart.")
        arranged[sex] = arrange(entry for entry, _ in parts), parts[0][1]
    return arranged
