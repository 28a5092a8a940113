"""What is published about a disease: a calibration's input. `docs/methods/calibration.md` explains each key."""

from itertools import pairwise
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from engine.messages import refuse
from engine.scenario.parts import Population
from engine.scenario.problems import Explained
from engine.scenario.values import Age, Amount, Model, Name, Year
from engine.sexes import PEOPLE, SEXES, Sex
from engine.tables import labels
from engine.tables.band_columns import RateKind

MortalityCurve = Literal["mortality_ratio", "added_mortality", "duration_mortality"]
Group = Literal["healthy", "everybody"]

RATE_KINDS: tuple[RateKind, ...] = get_args(RateKind)
# Each kind of rate at which the ill die, and the curve that stands for it unless another is asked for.
MORTALITY_KINDS: dict[RateKind, MortalityCurve] = {
    "mortality_ratio": "mortality_ratio",
    "ill_mortality": "added_mortality",
    "duration_mortality": "duration_mortality",
}
MAX_RATE = 5.0  # per person-year
MAX_RATIO = 100.0
LEAD_YEARS = 10  # those already ill in the first band of prevalence need time to have fallen ill


class Band(Model):
    """A figure for the completed ages, or years since onset, from `first` to `last`, with its 95% interval."""

    sex: Sex
    first: Age
    last: Age | None = None  # none: and over
    value: Amount
    lower: Amount | None = None
    upper: Amount | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.last is not None and self.last < self.first:
            raise refuse("last", "{first} is above {last}. Put the lower one first.", first=self.first, last=self.last)
        if (self.lower is None) != (self.upper is None):
            raise refuse("lower" if self.lower is None else "upper", "Give both ends of the interval, or neither.")
        if self.lower is not None and self.upper is not None and not self.lower <= self.value <= self.upper:
            end = "lower" if self.lower > self.value else "upper"
            raise refuse(end, "The interval must contain the value, {value}.", value=self.value)
        return self

    @property
    def is_for_all(self) -> bool:
        return self.first == 0 and self.last is None

    @property
    def label(self) -> str:
        return str(labels.Band(self.first, self.last))


Bands = Annotated[tuple[Band, ...], Field(max_length=250)]  # room for every single age of both sexes


class PublishedRates(Explained):
    """At least two of incidence, prevalence and mortality of the ill. Bad input raises `InputError`.

    Rates are lists of bands, with no gap or overlap. A band is a mapping of `sex` ("female" or "male"), its `first` and
    `last` completed year (no `last`: and over), its `value`, and optionally the 95% limits `lower` and `upper`.

    Args:
        name: The disease's name.
        population: Where the figures hold, as in a scenario: `{"country": "France"}`.
        year: The calendar year in which they hold.
        entry_age: Everybody is healthy at this age; by default the youngest band's, or 10 years before prevalence.
        closing_age: The age at which people stop being followed.
        incidence: New cases per person-year, by age.
        prevalence: The fraction ill on 1 January, by age.
        mortality_ratio: The death rate of the ill as a multiple, by age. Give at most one of this and the next two.
        ill_mortality: Deaths of the ill from any cause per person-year, by age.
        duration_mortality: Their deaths per person-year above those of the healthy, by years since onset.
        incidence_among: "healthy", or "everybody" for incidence per head of population.
        ratio_against: "healthy", or "everybody" for a standardised mortality ratio.
        mortality_curve: "mortality_ratio", "added_mortality" or "duration_mortality"; by default it suits the bands.
        healthy_mortality: "calibrated" to keep the nation's death rates in all, or "general" to give the healthy those.
    """

    name: Name | None = None
    population: Population
    year: Year
    entry_age: Age | None = None
    closing_age: Age = 110
    incidence: Bands = ()
    prevalence: Bands = ()
    mortality_ratio: Bands = ()
    ill_mortality: Bands = ()
    duration_mortality: Bands = ()
    incidence_among: Group = "healthy"
    ratio_against: Group = "healthy"
    mortality_curve: MortalityCurve | None = None
    healthy_mortality: Literal["calibrated", "general"] = "calibrated"

    def bands(self, sex: Sex) -> dict[RateKind, list[Band]]:
        """Return the bands of each kind of rate that is given for one sex, from the first to the last."""
        return {kind: [band for _, band in numbered] for kind in RATE_KINDS if (numbered := self._numbered(kind, sex))}

    def _numbered(self, kind: RateKind, sex: Sex) -> list[tuple[int, Band]]:
        own = [(index, band) for index, band in enumerate(getattr(self, kind)) if band.sex == sex]
        if kind == "mortality_ratio":  # one for all ages starts wherever the disease does
            own = [
                (i, band.model_copy(update={"first": self.first_age}) if band.is_for_all else band) for i, band in own
            ]
        return sorted(own, key=lambda item: item[1].first)

    @property
    def sexes(self) -> list[Sex]:
        return [sex for sex in SEXES if self.bands(sex)]

    @property
    def first_age(self) -> int:
        """The entry age, or else the youngest age that the bands need."""
        if self.entry_age is not None:
            return self.entry_age
        ratios = (band for band in self.mortality_ratio if not band.is_for_all)
        firsts = [band.first for band in (*self.incidence, *ratios, *self.ill_mortality)]
        return max(0, min(firsts + [band.first - LEAD_YEARS for band in self.prevalence], default=0))

    @property
    def fitted_mortality(self) -> MortalityCurve:
        """The curve that carries the mortality of the ill: the chosen one, or else that which suits the bands."""
        usual = [curve for kind, curve in MORTALITY_KINDS.items() if getattr(self, kind)]
        return self.mortality_curve or (usual[0] if usual else "mortality_ratio")

    @model_validator(mode="after")
    def _check_kinds(self) -> Self:
        mortality = [kind for kind in MORTALITY_KINDS if getattr(self, kind)]
        if len(mortality) > 1:
            raise refuse(
                mortality[1], "The mortality of the ill is already given as {other}. Keep one.", other=mortality[0]
            )
        if self.duration_mortality and self.fitted_mortality != "duration_mortality":
            raise refuse(
                "mortality_curve", "Mortality by years since onset needs a curve of that kind. Remove this key."
            )
        if not self.sexes:
            raise refuse("", "Give at least two of incidence, prevalence and mortality of the ill.")
        for sex in self.sexes:
            if len(given := self.bands(sex)) < 2:
                raise refuse(
                    next(iter(given)),
                    "For {people} only this is given. Give at least two of incidence, prevalence and mortality of "
                    "the ill.",
                    people=PEOPLE[sex],
                )
        return self

    @model_validator(mode="after")
    def _check_bands(self) -> Self:
        for kind in RATE_KINDS:
            for sex in SEXES:
                numbered = self._numbered(kind, sex)
                for index, band in numbered:
                    _check_size(f"{kind}.{index}", kind, band)
                    self._check_ages(f"{kind}.{index}.first", kind, band)
                for (_, before), (index, band) in pairwise(numbered):
                    _check_adjacent(f"{kind}.{index}.first", before, band)
                if numbered and not any(band.value for _, band in numbered):
                    raise refuse(kind, "Every value for {people} is 0. Give at least one above 0.", people=PEOPLE[sex])
        return self

    def _check_ages(self, field: str, kind: RateKind, band: Band) -> None:
        if kind == "duration_mortality":
            if band.first >= self.closing_age - self.first_age > 0:
                raise refuse(
                    field, "Nobody is followed for {found} years after onset. Remove this band.", found=band.first
                )
        elif not self.first_age <= band.first < self.closing_age:
            raise refuse(
                field,
                "Found {found}, but the disease is followed from age {first} to {last}. Use those ages.",
                found=band.label,
                first=self.first_age,
                last=self.closing_age - 1,
            )


def _check_size(field: str, kind: RateKind, band: Band) -> None:
    if kind == "prevalence":
        for key in ("value", "upper"):
            if (found := getattr(band, key) or 0) > 1:
                raise refuse(
                    f"{field}.{key}", "Found {found:g}. A prevalence is at most 1 (100%). Check the unit.", found=found
                )
    elif kind == "mortality_ratio":
        if band.value > MAX_RATIO:
            found_text = f"{band.value:.15g}"
            raise refuse(f"{field}.value", "Found {found}. Enter at most {limit:g}.", found=found_text, limit=MAX_RATIO)
    elif band.value > MAX_RATE:
        raise refuse(
            f"{field}.value",
            "This comes to {found:g} per person-year, and a rate is at most {limit:g}. Check the unit.",
            found=band.value,
            limit=MAX_RATE,
        )


def _check_adjacent(field: str, before: Band, band: Band) -> None:
    names = {"band": band.label, "before": before.label}
    if before.last is None or band.first <= before.last:
        raise refuse(field, "The band {band} overlaps {before}. Give each year once.", **names)
    if band.first > before.last + 1:
        raise refuse(field, "There is a gap between {before} and {band}. Add the missing band.", **names)
