"""All else that an edit does to the scenario, found by comparing it before and after, so that nothing is left out."""

from app.state.document import read
from app.text.locales import _, in_words, listing
from app.text.sources import own_source
from app.text.values import DISEASE_CURVES, FACTOR_VALUES, describe
from app.text.wording import factor_name, people
from engine import Scenario
from engine.scenario.parts import Disease, DiseaseRates, Factor
from engine.scenario.presets import Source
from engine.sexes import SEXES


def consequences(before: Scenario, after: Scenario) -> list[list[str]]:
    """Return a row for each measure that the edit adds, and for each thing that it replaces or removes."""
    replaced = [text for old, new in zip(before.factors, after.factors, strict=False) for text in _of_factor(old, new)]
    replaced += _of_disease(before.disease, after.disease)
    rows = [[_("Measure added"), text] for text in _measures(before, after)]
    rows += [[_("Replaces"), text] for text in replaced]
    if before.joint_prevalence != after.joint_prevalence:
        split = _("The shares that were set are split, as if the new factor were independent of the others.")
        rows.append([_("Overlap of risk factors"), split])
    return rows


def _measures(before: Scenario, after: Scenario) -> list[str]:
    names = {factor.name: factor_name(factor) for factor in after.factors}
    return [
        _(
            "“{name}” is removed in {share} of those exposed, from {year}.",
            name=names[added.factor],
            share=describe(added.remove, "percent"),
            year=added.year,
        )
        for added in after.interventions[len(before.interventions) :]
        if added.factor
    ]


def _of_factor(old: Factor, new: Factor) -> list[str]:
    return [
        _with_source(
            _("{label}: {value}", label=_(label), value=describe(value, "percent" if key == "prevalence" else "plain")),
            own_source(old, key),
        )
        for key, label in FACTOR_VALUES.items()
        if (value := getattr(old, key)) not in (None, getattr(new, key))
    ]


def _of_disease(old: Disease, new: Disease) -> list[str]:
    texts = []
    for key, label in DISEASE_CURVES.items():
        unset = DiseaseRates.model_fields[key].default
        if sexes := [x for x in SEXES if read(old, f"{x}.{key}") not in (unset, read(new, f"{x}.{key}"))]:
            text = _("{label}: {value}", label=_(label), value=listing([people(sex) for sex in sexes]))
            texts.append(_with_source(text, own_source(old, key)))
    return texts


def _with_source(text: str, source: Source | None) -> str:
    return f"{text}\n{in_words(source.text)}" if source else text
