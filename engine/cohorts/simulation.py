"""Cohorts drawn from a known illness-death model, to try the fit and to test it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.random import Generator

from engine.arrays import Floats
from engine.messages import refuse
from engine.stats.covariates import Covariate
from engine.tables.people.cohort import Cohort

_MOST_BATCHES = 1000
_SMALLEST_BATCH = 1000  # people


class Weibull(NamedTuple):
    """The cumulative hazard is (rate × time) ^ shape."""

    shape: float
    rate: float

    def time_at(self, cumulative: Floats) -> Floats:
        return cumulative ** (1 / self.shape) / self.rate

    def cumulative(self, time: Floats) -> Floats:
        return (self.rate * time) ** self.shape


class Gompertz(NamedTuple):
    """The hazard is level × exp(slope × time)."""

    level: float
    slope: float

    def time_at(self, cumulative: Floats) -> Floats:
        if self.slope == 0:
            return cumulative / self.level
        with np.errstate(divide="ignore"):  # under a falling hazard, some never have the event
            return np.log1p(np.maximum(cumulative * self.slope / self.level, -1)) / self.slope

    def cumulative(self, time: Floats) -> Floats:
        return self.level * (np.expm1(self.slope * time) / self.slope if self.slope else time)


class Bernoulli(NamedTuple):
    share: float

    def draw(self, n: int, random: Generator) -> Floats:
        return (random.random(n) < self.share).astype(float)


class Normal(NamedTuple):
    mean: float
    deviation: float

    def draw(self, n: int, random: Generator) -> Floats:
        return random.normal(self.mean, self.deviation, n)


@dataclass(frozen=True)
class Transition:
    baseline: Weibull | Gompertz
    effects: Mapping[str, float] = field(default_factory=dict)  # covariate: logarithm of its hazard ratio

    def draw(self, after: Floats, covariates: Mapping[str, Floats], random: Generator) -> Floats:
        ratio = np.exp(sum(effect * covariates[name] for name, effect in self.effects.items()))
        return self.baseline.time_at(self.baseline.cumulative(after) + random.exponential(size=len(after)) / ratio)


@dataclass(frozen=True)
class Design:
    """A study to simulate. `ill_mortality` runs on years ill under S1, and under S2 also adds to the healthy's."""

    incidence: Transition
    healthy_mortality: Transition
    ill_mortality: Transition
    closure: float
    covariates: Mapping[str, Bernoulli | Normal] = field(default_factory=dict)
    entry: Weibull | None = None  # the law of the age at entry; without one, everybody enters at time 0
    youngest_entry: float = 0.0
    duration: Literal["S1", "S2"] | None = None


# Sabathé (2019), with the rates of design C solved from the published intercepts. Its z2 is body-mass index less 24.
DESIGN_A = Design(
    Transition(Weibull(1.74, 0.05), {"z": 0.33}),
    Transition(Weibull(1.22, 0.06), {"z": -0.58}),
    Transition(Weibull(1.11, 0.25), {"z": -0.31}),
    closure=25,
    covariates={"z": Bernoulli(0.58)},
)
DESIGN_C = Design(
    Transition(Weibull(10.50, 0.0107), {"z1": 0.192, "z2": 0.080}),
    Transition(Weibull(8.90, 0.0113), {"z1": -0.660, "z2": 0.006}),
    Transition(Weibull(7.57, 0.0126), {"z1": -0.405, "z2": 0.020}),
    closure=100,
    covariates={"z1": Bernoulli(0.58), "z2": Normal(0, 3.3)},
    entry=Weibull(11.13, 0.013),
    youngest_entry=65,
)
# Design C, where z1 marks the women, with a factor whose effects are made up.
_EXAMPLE = replace(
    DESIGN_C,
    incidence=replace(DESIGN_C.incidence, effects={**DESIGN_C.incidence.effects, "factor": 0.4}),
    healthy_mortality=replace(
        DESIGN_C.healthy_mortality, effects={**DESIGN_C.healthy_mortality.effects, "factor": 0.2}
    ),
    covariates={**DESIGN_C.covariates, "factor": Bernoulli(0.35)},
)


def simulate(design: Design, n: int, visits: tuple[float, float] | None, seed: int) -> Cohort:
    """Draw `n` lives from a seed. `visits` bounds the years between two visits; None shows each onset exactly."""
    if n < 1:
        raise refuse("n", "Simulate at least one person.")
    if visits and not (0 <= visits[0] <= visits[1] and visits[1] > 0):
        raise refuse("visits", "Give the shortest gap between visits, then the longest, in years.")
    random = np.random.default_rng(seed)
    entry, onset, healthy_death, *values = _entrants(design, n, random)
    covariates = dict(zip(design.covariates, values, strict=True))
    falls_ill = onset < np.minimum(healthy_death, design.closure)
    ill_death = _ill_death(design, np.where(falls_ill, onset, entry), healthy_death, covariates, random)
    death = np.where(falls_ill, ill_death, healthy_death)
    end = np.minimum(death, design.closure)
    if visits is None:
        last_healthy, diagnosis = np.minimum(onset, end), np.where(falls_ill, onset, np.nan)
    else:
        last_healthy, next_visit = _visits_around(np.minimum(onset, end), entry, visits, random)
        diagnosis = np.where(next_visit < end, next_visit, np.nan)
    columns = {name: Covariate(values) for name, values in covariates.items()}
    return Cohort(entry, last_healthy, diagnosis, end, death <= design.closure, columns)


def example_csv(n: int = 2000, seed: int = 0) -> str:
    """A dementia-like cohort, one row for each person, seen every two to three years."""
    cohort = simulate(_EXAMPLE, n, (2, 3), seed)
    female, excess_mass, factor = (covariate.values for covariate in cohort.covariates.values())

    def written(ages: Floats, rounding: np.ufunc) -> list[str]:
        return ["" if np.isnan(age) else f"{age:.2f}" for age in rounding(100 * ages) / 100]

    columns = {  # rounded outwards, so that no time at risk shrinks to nothing
        "age at entry": written(cohort.entry, np.floor),
        "age last seen healthy": written(cohort.last_healthy, np.floor),
        "age at diagnosis": written(cohort.diagnosis, np.ceil),
        "age at death or last news": written(cohort.end, np.ceil),
        "died": np.where(cohort.died, "yes", "no").tolist(),
        "sex": np.where(female, "female", "male").tolist(),
        "hypertension": np.where(factor, "yes", "no").tolist(),
        "body-mass index": [f"{24 + excess:.1f}" for excess in excess_mass],
    }
    rows = map(",".join, zip(*columns.values(), strict=True))
    return "\n".join(["Simulated cohort: these people and these effects are made up", ",".join(columns), *rows, ""])


def _entrants(design: Design, n: int, random: Generator) -> Floats:
    """Draw lives from time 0 until `n` enter. The rows are entry, latent onset, latent healthy death and covariates."""
    size, batches = max(n, _SMALLEST_BATCH), []
    origin = np.zeros(size)
    for _ in range(_MOST_BATCHES):
        covariates = {name: law.draw(size, random) for name, law in design.covariates.items()}
        entry = design.entry.time_at(random.exponential(size=size)) if design.entry else origin
        onset = design.incidence.draw(origin, covariates, random)
        death = design.healthy_mortality.draw(origin, covariates, random)
        enters = (design.youngest_entry <= entry) & (entry < np.minimum(np.minimum(onset, death), design.closure))
        batches.append(np.array([entry, onset, death, *covariates.values()])[:, enters])
        if sum(batch.shape[1] for batch in batches) >= n:
            return np.ascontiguousarray(np.hstack(batches)[:, :n])
    raise refuse("design", "Almost nobody is alive and healthy at entry. Lower the rates, or the age at entry.")


def _ill_death(
    design: Design, onset: Floats, healthy_death: Floats, covariates: Mapping[str, Floats], random: Generator
) -> Floats:
    if design.duration is None:
        return design.ill_mortality.draw(onset, covariates, random)
    death = onset + design.ill_mortality.draw(np.zeros_like(onset), covariates, random)
    return np.minimum(death, healthy_death) if design.duration == "S2" else death


def _visits_around(time: Floats, entry: Floats, gaps: tuple[float, float], random: Generator) -> tuple[Floats, Floats]:
    """Each person's last visit before `time`, and the one after."""
    before, after = entry, entry
    while (waiting := after <= time).any():
        before = np.where(waiting, after, before)
        after = np.where(waiting, after + random.uniform(*gaps, len(time)), after)
    return before, after
