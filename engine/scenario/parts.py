"""The sections of a scenario. `docs/scenario-file.md` explains each key."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from engine.demography.builtin import find_country
from engine.messages import refuse
from engine.scenario import preset_lookup
from engine.scenario.saved import saved_population
from engine.scenario.values import (
    Age,
    Amount,
    AnnualChange,
    BySex,
    Citation,
    Curve,
    Estimate,
    Fraction,
    FractionBySex,
    Model,
    Multiple,
    Name,
    Number,
    Prevalence,
    Rate,
    Ratio,
    Share,
    Span,
    Year,
    for_sex,
)
from engine.sexes import SEXES, Sex

Transition = Literal["incidence", "healthy_mortality", "ill_mortality"]
TRANSITIONS: tuple[Transition, ...] = ("incidence", "healthy_mortality", "ill_mortality")
MORTALITY_CURVES = ("mortality_ratio", "added_mortality", "duration_mortality")
# Two words that stand in place of a source, for values that the page made up.
PLACEHOLDER = "placeholder"  # what a new factor starts from
ASSUMED = "assumed"  # what another model for deaths of the ill starts from


class MortalityChange(Model):
    """National death rates that fall faster (negative) or slower than the table's."""

    annual_change: AnnualChange
    start: Year


class Population(Model):
    country: Annotated[Name, AfterValidator(lambda name: find_country(name).name)] | None = None
    saved: Name | None = None  # the id of a population on the Data page
    mortality: Path | None = None
    size: Path | None = None
    anchor: Literal["official", "entry"] = "official"
    mortality_change: MortalityChange | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        files = sum(path is not None for path in (self.mortality, self.size))
        if (files, bool(self.country) + bool(self.saved)) not in ((2, 0), (0, 1)):
            raise refuse("", "Give either a country, or both a mortality file and a size file.")
        return self

    @property
    def home(self) -> str | None:
        """The country that it is, or is known to belong to."""
        return saved_population(self.saved).country if self.saved else self.country


class DiseaseRates(Model):
    """The curves of one sex: by age, but for `duration_mortality`, which is by years since onset."""

    incidence: Rate
    mortality_ratio: Rate = 1.0
    added_mortality: Rate = 0.0
    duration_mortality: Rate = 0.0


class DiseaseSources(Model):
    """Where a disease's own curves come from. They change no result."""

    incidence: Citation | None = None
    mortality_ratio: Citation | None = None
    added_mortality: Citation | None = None
    duration_mortality: Citation | None = None
    converted_for: Name | None = None  # the population whose prevalence turned patients' mortality into these curves


class IllMortality(Model):
    mortality_ratio: Rate = 1.0
    added_mortality: Rate = 0.0
    duration_mortality: Rate = 0.0


class SetAside(Model):
    """The curves of one model for deaths of the ill, kept while another is tried. They change no result."""

    model: Name
    female: IllMortality | None = None
    male: IllMortality | None = None
    sources: DiseaseSources | None = None


class Disease(Model):
    preset: Name | None = None
    name: Name | None = None
    entry_age: Age
    closing_age: Age
    healthy_mortality: Literal["calibrated", "general"] = "calibrated"
    female: DiseaseRates | None = None
    male: DiseaseRates | None = None
    sources: DiseaseSources | None = None
    set_aside: Annotated[tuple[SetAside, ...], Field(max_length=5)] | None = None

    @classmethod
    def _expand(cls, data: dict[str, Any]) -> dict[str, Any]:
        filled = preset_lookup.fill("diseases", data)
        for sex in SEXES:  # a curve given for one sex replaces that curve, not the whole sex
            inherited = preset_lookup.fill("diseases", {"preset": filled.get("preset")}).get(sex)
            if inherited and isinstance(data.get(sex), dict):
                filled[sex] = inherited | data[sex]
        return filled

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.rates:
            raise refuse("", "Give a preset, or curves for at least one of female and male.")
        if self.closing_age <= self.entry_age:
            raise refuse(
                "closing_age",
                "Found {found}. Enter an age above the entry age, {entry}.",
                found=self.closing_age,
                entry=self.entry_age,
            )
        return self

    @property
    def rates(self) -> dict[Sex, DiseaseRates]:
        return {sex: rates for sex in SEXES if (rates := getattr(self, sex))}


class Trend(Model):
    """How incidence changes with the calendar year (period) or the year of birth (cohort)."""

    kind: Literal["period", "cohort"] = "period"
    annual_change: AnnualChange = 0.0
    reference: Year | None = None
    start: Year | None = None
    end: Year | None = None
    multipliers: Curve[Multiple] | None = None
    source: Citation | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.multipliers and self.annual_change:
            raise refuse("multipliers", "Give either an annual change or a curve of multipliers, not both.")
        for key in ("log_sd", "log_loadings"):
            if self.multipliers and getattr(self.multipliers, key):
                raise refuse(f"multipliers.{key}", "A trend is taken as known. Remove this key.")
        if self.annual_change and self.reference is None:
            raise refuse("reference", "Give the year in which the incidence curves hold as they stand.")
        if self.start and self.end and self.end < self.start:
            raise refuse("end", "Found {found}. Enter {start} or a later year.", found=self.end, start=self.start)
        return self


class FactorSources(Model):
    prevalence: Citation | None = None
    incidence: Citation | None = None
    healthy_mortality: Citation | None = None
    ill_mortality: Citation | None = None


class Factor(Model):
    """A risk factor: who has it at the entry age, and its three hazard ratios."""

    preset: Name | None = None
    name: Name
    prevalence: Prevalence | None = None
    incidence: Ratio = 1.0
    healthy_mortality: Ratio = 1.0
    ill_mortality: Ratio = 1.0
    sources: FactorSources | None = None

    @classmethod
    def _expand(cls, data: dict[str, Any]) -> dict[str, Any]:
        return preset_lookup.fill("factors", data)

    @model_validator(mode="after")
    def _ratios_above_zero(self) -> Self:
        for transition in TRANSITIONS:
            # With everybody exposed, no base rate could give the population its rate.
            if any(for_sex(getattr(self, transition), sex) == 0 for sex in SEXES):
                raise refuse(transition, "Found 0. Enter a hazard ratio above 0; 1 means no effect.")
        return self

    def prevalence_in(self, sex: Sex) -> float | Estimate[float] | Curve[float]:
        prevalence = self.prevalence or 0.0  # it may be left out where joint prevalences replace it
        return getattr(prevalence, sex) if isinstance(prevalence, BySex) else prevalence


class Combination(Model):
    """The share of people who have exactly these factors at the entry age."""

    factors: tuple[Name, ...]
    share: FractionBySex


class Intervention(Model):
    """One part of a policy. With a `factor`, its ratios replace that factor's; without, they multiply all rates."""

    factor: Name | None = None
    year: Year
    until: Year | None = None
    ages: Span[Age] | None = None
    sexes: Annotated[tuple[Sex, ...], Field(min_length=1, max_length=2)] = SEXES
    ramp_years: Annotated[Number, Field(ge=0, le=100)] = 0.0
    coverage: Share = 1.0
    remove: Share = 0.0
    incidence: Ratio | None = None
    healthy_mortality: Ratio | None = None
    ill_mortality: Ratio | None = None
    delay_onset_years: Annotated[Number, Field(ge=0, le=50)] = 0.0
    cost: Amount = 0.0  # for each person reached, once

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.remove and self.factor is None:
            raise refuse("factor", "Name the factor that this intervention removes.")
        if self.until and self.until < self.year:
            raise refuse("until", "Found {found}. Enter {start} or a later year.", found=self.until, start=self.year)
        return self

    @property
    def changes_rates(self) -> bool:
        """Whether those it reaches have other rates afterwards, beyond losing the factor."""
        return bool(self.delay_onset_years) or any(getattr(self, name) is not None for name in TRANSITIONS)


class Economics(Model):
    preset: Name | None = None
    currency: Annotated[str, Field(strict=True, min_length=1, max_length=12)]
    care_cost: Amount  # for each person-year ill
    healthy_weight: Fraction = 1.0
    ill_weight: Fraction
    discount_rate: Annotated[Number, Field(ge=0, le=0.25)] = 0.0

    @classmethod
    def _expand(cls, data: dict[str, Any]) -> dict[str, Any]:
        return preset_lookup.fill("economics", data)
