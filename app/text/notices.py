"""What a change of disease or country does to the rest of a scenario."""

from app.text.locales import _, listing
from app.text.wording import factor_name
from engine import Scenario


def side_effects(before: Scenario, after: Scenario) -> str:
    sentences = []
    if lost := [factor_name(factor) for factor in before.factors if factor.name not in after.factor_names]:
        text = _(
            "Risk factors belong to one disease, so these were removed with their measures: {names}. "
            "Undo brings them back.",
            names=listing(lost),
        )
        sentences.append(text)
    if before.economics and after.economics and any(item.cost for item in after.interventions):
        old, new = before.economics.currency, after.economics.currency
        if old != new:
            sentences.append(
                _("Costs per person now count in {new}, and were not converted from {old}.", old=old, new=new)
            )
    return " ".join(sentences)
