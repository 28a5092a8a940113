"""The years and ages that a user's tables cover, in a sentence."""

from app.text.locales import _
from engine.sexes import Sex
from engine.tables.surface import Surface


def coverage(mortality: dict[Sex, Surface], size: dict[Sex, Surface]) -> str:
    def extent(surfaces: dict[Sex, Surface]) -> dict[str, int]:
        x = next(iter(surfaces.values()))
        return {"first": x.first_year, "last": x.last_year, "youngest": x.first_age, "oldest": x.last_age}

    parts = [_("Death rates: {first}–{last}, ages {youngest}–{oldest}.", **extent(mortality))] if mortality else []
    parts += [_("Population: {first}–{last}, ages {youngest}–{oldest}.", **extent(size))] if size else []
    return " ".join(parts)
