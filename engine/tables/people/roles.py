"""What a column can stand for, and the names that say so in English and French."""

import re
from typing import Literal, NamedTuple

from engine.messages import Message
from engine.tables.labels import SEX_COLUMN
from engine.words import plain

Layout = Literal["person", "visit"]  # what one row describes
Role = Literal["id", "birth", "entry", "last_healthy", "diagnosis", "visit", "ill", "end", "death", "died", "sex"]


class RoleUse(NamedTuple):
    label: Message
    layouts: tuple[Layout, ...] = ("person", "visit")
    required: tuple[Layout, ...] = ()


ROLES: dict[Role, RoleUse] = {
    "id": RoleUse(Message("Person's identifier"), required=("visit",)),
    "birth": RoleUse(Message("Date of birth")),
    "entry": RoleUse(Message("Age or date at entry")),
    "last_healthy": RoleUse(Message("Age or date last seen healthy"), ("person",)),
    "diagnosis": RoleUse(Message("Age or date at diagnosis"), ("person",), required=("person",)),
    "visit": RoleUse(Message("Age or date at the visit"), ("visit",), required=("visit",)),
    "ill": RoleUse(Message("Ill (yes or no)"), required=("visit",)),
    "end": RoleUse(Message("Age or date at death or last news")),
    "death": RoleUse(Message("Age or date at death, empty for the living")),
    "died": RoleUse(Message("Died (yes or no)")),
    "sex": RoleUse(Message("Sex")),
}

_SMALL_WORDS = r"at|of|the|in|to|since entry|a|au|aux|de|du|des|d|l|la|le|en|depuis l (entree|inclusion)"
_TIME_WORDS = r"age|date|time|years?|months?|days?|temps|delai|duree|annees?|ans|mois|jours?"
_DISEASE = r"dementia|demence|disease|maladie|illness"
_DEATH = r"death|deces|mort"
_NEWS = (
    r"(last|latest) (news|contact|follow ?up|known alive|seen alive)|(end )?follow ?up|end|exit|censoring"
    r"|dernieres? nouvelles?|dernier contact|(fin )?suivi|fin|sortie|censure"
)
# These match a whole name.
_NAMES: dict[Role, str] = {
    "id": r"((person|patient|subject|participant) ?)?(id|identifier)|person|patient|subject|participant"
    r"|identifiant|numero|sujet|individu",
    "birth": r"dob|birthdate",
    "entry": r"e",
    "last_healthy": r"l",
    "diagnosis": r"r",
    "visit": r"age|date|time|temps|(years|months|days) since entry",
    "ill": rf"{_DISEASE}|ill|sick|diagnosed|demented|malade|dement|diagnostique",
    "end": r"t|futime",
    "died": rf"{_DEATH}|died|dead|deceased|decedee?|vital status|statut vital",
    "sex": SEX_COLUMN,
}
# These match what is left of a name without its small words and its words of time.
_EVENTS: dict[Role, str] = {
    "birth": r"birth|born|naissance",
    "entry": r"(study )?entry|baseline|enroll?ment|inclusion|entree",
    "last_healthy": rf"last (seen |visit )?(healthy|without ({_DISEASE}))( visit)?"
    rf"|derniere (visite|fois)( vue?)? (saine?|bonne sante|sans ({_DISEASE}))",
    "diagnosis": rf"(({_DISEASE}) )?(diagnosis|onset)|diagnostic( ({_DISEASE}))?|{_DISEASE}|first seen ill",
    "visit": r"visite?|exam|examination|examen",
    "end": rf"(({_DEATH}) (or|ou) )?({_NEWS})|({_NEWS}) (or|ou) ({_DEATH})",
    "death": _DEATH,
}


def role_named(name: str) -> Role | None:
    words = plain(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name))
    event = " ".join(re.sub(rf"\b({_SMALL_WORDS}|{_TIME_WORDS})\b", " ", words).split())
    for patterns, text in ((_NAMES, words), (_EVENTS, event)):
        for role, pattern in patterns.items():
            if re.fullmatch(pattern, text):
                is_a_count = role == "visit" and words == event and patterns is _EVENTS  # visit 1, 2, 3
                return None if is_a_count else role
    return None
