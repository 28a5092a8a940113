"""The column of causes."""

import re
from collections import Counter

import numpy as np

from engine.arrays import Floats
from engine.evidence.yearly.reading import DEATH
from engine.messages import Message, refuse
from engine.tables.people.covariates import folded
from engine.tables.people.records import People
from engine.words import plain

_CAUSE = r"cause( of| de| du)? (death|deces)|death cause|cod"
_NO_EVENT = r"0( 0+)?|alive|living|censored|healthy|no|none|no event|vivante?|en vie|saine?|non|aucune?|censuree?"
_MOST_CAUSES = 8


def read_causes(file: People, cause: str | None, event: str | None) -> tuple[Floats, list[str]]:
    """By row, 0 or a cause from 1; and the names of the causes, the commonest first."""
    column = file.find("cause", cause, _CAUSE) or file.column("cause", None, DEATH)
    texts = Counter(text for text, is_kept in zip(column.texts, file.kept, strict=True) if is_kept)
    spellings: dict[str, str] = {}
    for text in sorted(column.distinct, key=texts.__getitem__, reverse=True):
        if texts[text] and not re.fullmatch(_NO_EVENT, plain(text)):
            spellings.setdefault(folded(text), text)
    if len(spellings) > _MOST_CAUSES:
        raise refuse("cause", "This column has more than {limit} causes. Group them.", limit=_MOST_CAUSES)
    codes = {key: code for code, key in enumerate(spellings, start=1)}
    written, names = column.values(lambda text: codes.get(folded(text), 0)), list(spellings.values())
    outcomes = np.nan_to_num(written)
    if deaths := file.find("event", event, DEATH):
        died = file.events(deaths)
        file.reject((died == 0) & (outcomes > 0), Message("A cause is given, yet no event."))
        if (is_unknown := file.kept & (died == 1) & (outcomes == 0)).any():
            names.append(Message("Unknown cause"))
            outcomes[is_unknown] = len(names)
    elif np.isnan(written).any():
        column.note(Message("A blank cause is read as no event. A death of unknown cause needs a word of its own."))
    if len(names) < 2:
        raise refuse("cause", "Fewer than two causes have events, so there is nothing to compare. Check this column.")
    return outcomes, names
