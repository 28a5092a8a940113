"""Published figures by band, to rates per person-year or fractions."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.messages import Message, quote, refuse
from engine.tables.band_columns import KIND_NAMES, Estimate, RateKind
from engine.tables.labels import Band, meaning
from engine.tables.questions import Inquiry
from engine.tables.sheets import as_text
from engine.tables.table import Table
from engine.tables.units import PER_NAMES, UNIT_NAMES, per_question, stated_per, stated_unit, unit_question

_HIGHEST = {"prevalence": 1.0, "rate": 10.0, "probability": 1 - 1e-9, "cumulative": 1 - 1e-9}
_NEGLIGIBLE = 0.01  # below this a rate and an annual probability differ by under 0.5%
_USUAL_PEAK = {"incidence": 0.02, "prevalence": 0.1, "ill_mortality": 0.2, "duration_mortality": 0.2}  # to guess by
_UNIT_NAMES = UNIT_NAMES | {
    "probability": Message("probabilities over one year"),
    "cumulative": Message("probabilities over the whole band"),
}


def in_model_units(
    table: Table, found: Sequence[Estimate], figures: Floats, bands: Sequence[Band], kind: RateKind, inquiry: Inquiry
) -> Floats:
    """Convert `figures` [estimate, row, (value, lower, upper)] to rates per person-year, fractions or ratios."""
    if kind == "mortality_ratio":
        base = _ratio_base(table, figures, inquiry)
        for estimate in found:
            _check_signs(table, estimate, base)
        return figures / base
    converted = np.empty_like(figures)
    for index, estimate in enumerate(found):
        headings = [table.names[estimate.value], *table.captions, *(row.text for row in table.asides)]
        peak = float(np.nanmax(figures[:, :, 0]))
        per = _per(table, estimate, headings, peak, kind, inquiry)
        _check_signs(table, estimate, per)
        unit = kind if kind == "prevalence" else _unit(table, headings, peak / per, bands, inquiry)
        shares = figures[index] / per
        for row in table.where((shares > _HIGHEST[unit]).any(axis=1)).rows:
            raise refuse(
                table.place(row, estimate.value),
                "Found {found}, which is too high for a value {per}. Check the value and its unit.",
                found=quote(as_text(row.cell(estimate.value))),
                per=PER_NAMES[per],
            )
        years = np.array([[band.width] for band in bands]) if unit == "cumulative" else 1
        converted[index] = shares if unit in ("prevalence", "rate") else -np.log1p(-shares) / years
        name = _UNIT_NAMES.get(unit, KIND_NAMES[kind])
        table.note(inquiry, Message("Values are read as {unit}, {per}.", unit=name, per=PER_NAMES[per]))
    return converted


def _signs(table: Table, estimate: Estimate) -> list[str]:
    """Each value's % or ‰, if it has one."""
    return ["".join(sign for sign in "%‰" if sign in text.partition("(")[0]) for text in table.texts(estimate.value)]


def _check_signs(table: Table, estimate: Estimate, per: int) -> None:
    for row in table.where(sign and stated_per([sign]) != per for sign in _signs(table, estimate)).rows:
        raise refuse(
            table.place(row, estimate.value),
            "Found {found}, but the values are said to be {per}. Change the unit, or remove the sign.",
            found=quote(as_text(row.cell(estimate.value))),
            per=PER_NAMES[per],
        )


def _ratio_base(table: Table, figures: Floats, inquiry: Inquiry) -> int:
    """Ask which value means no excess: standardised mortality ratios are often published with 100 for it."""
    question = per_question(table.sheet.place, 100 if np.nanmin(figures[:, :, 0]) > 30 else 1)._replace(
        text=Message("Which value means no excess mortality?"), choices={"1": "1", "100": "100"}
    )
    base = int(inquiry.ask(question, sure=question.guess == "1"))
    table.note(inquiry, Message("Values are read as ratios, where {base} means no excess mortality.", base=base))
    return base


def _per(table: Table, estimate: Estimate, headings: list[str], peak: float, kind: RateKind, inquiry: Inquiry) -> int:
    stated = stated_per([*dict.fromkeys(_signs(table, estimate)), *headings])
    if stated == 100 and table.sheet.name and peak <= 1:
        stated = None  # a workbook shows 0.05 as 5%
    distance = {per: abs(np.log(max(peak, 1e-12) / per / _USUAL_PEAK[kind])) for per in PER_NAMES}
    guess = stated or min((per for per in (1, 100, 1000, 100_000) if peak <= per), key=distance.__getitem__, default=1)
    return int(inquiry.ask(per_question(table.sheet.place, guess), sure=stated is not None))


def _unit(table: Table, headings: list[str], peak: float, bands: Sequence[Band], inquiry: Inquiry) -> str:
    stated = stated_unit(headings)
    if stated == "probability":
        annual = meaning({True: r"annual|annuel(le)?s?|yearly|per year|par an|(1|one) year"}, headings)
        sure = bool(annual) or all(band.width == 1 for band in bands)
    else:
        sure = stated == "rate" or not _NEGLIGIBLE <= peak <= 1
    return inquiry.ask(unit_question(table.sheet.place, stated or "rate")._replace(choices=_UNIT_NAMES), sure=sure)
