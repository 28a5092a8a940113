"""A fitted model. It holds parameters and counts, never a person's row, and can be kept as JSON."""

from statistics import fmean
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from engine.arrays import Floats
from engine.cohorts.model.baselines import Baseline, Part, lay_out
from engine.cohorts.model.specification import Kappa, Specification
from engine.cohorts.model.variables import Matrix, Mix, Variable, Vector
from engine.messages import Message, is_message, refuse, restored
from engine.scenario.parts import Transition
from engine.scenario.values import Model, Number
from engine.stats.normal import Z_95

Time = Annotated[Number, Field(ge=0)]


class HazardRatio(NamedTuple):
    levels: dict[str, str]  # of the stratum
    transition: Transition
    term: str
    value: float
    lower: float
    upper: float


class StratumFit(Model):
    levels: dict[str, str]
    n: int
    onsets: int  # those diagnosed
    deaths: int
    ages: tuple[Time, Time]  # the first and last observed
    longest_illness: Time  # years, at most, among the diagnosed
    baselines: tuple[Baseline, Baseline, Baseline]
    smoothing: tuple[Kappa, Kappa, Kappa] | None
    mix: Mix
    converged: bool
    parameters: Vector
    covariance: Matrix  # the inverse of the penalised information; empty unless converged
    axes: Matrix  # of a spline fit's uncertainty, in its coefficients and not their roots; otherwise empty
    log_likelihood: Number
    penalty: Number
    degrees_of_freedom: Number


class IllnessDeathFit(Model):
    specification: Specification
    variables: tuple[Variable, ...]
    stratifiers: tuple[Variable, ...]
    strata: Annotated[tuple[StratumFit, ...], Field(min_length=1)]
    sex: str | None  # the cohort's covariate for it
    since_entry: bool  # times are years since entry, not ages
    seconds: Number
    flat_notes: tuple[Any, ...]

    @model_validator(mode="after")
    def _check(self) -> Self:
        """Check every size, since a fit may come back from a browser and kernels do not check their bounds."""
        if not (all(map(self._whole, self.strata)) and all(map(is_message, self.flat_notes))):
            raise refuse("", "This fit is damaged. Fit the model again.")
        return self

    def _whole(self, stratum: StratumFit) -> bool:
        size, terms = self.parts(stratum)[-1].effects.stop, len(self.terms)
        return (
            len({(baseline.family, baseline.size) for baseline in stratum.baselines}) == 1
            and len(stratum.parameters) == size
            and list(map(len, stratum.covariance)) == [size] * size * stratum.converged
            and list(map(len, stratum.axes)) in ([], [size] * size)
            and list(map(len, (stratum.mix.means, *stratum.mix.covariance))) == [terms] * (terms + 1)
        )

    @property
    def converged(self) -> bool:
        return all(stratum.converged for stratum in self.strata)

    @property
    def n(self) -> int:
        return sum(stratum.n for stratum in self.strata)

    @property
    def log_likelihood(self) -> float:
        """The log-likelihood of all strata, without the penalty."""
        return sum(stratum.log_likelihood for stratum in self.strata)

    @property
    def degrees_of_freedom(self) -> float:
        """The number of parameters; for splines, the effective number."""
        return sum(stratum.degrees_of_freedom for stratum in self.strata)

    @property
    def score(self) -> float:
        """The approximate leave-one-out log-likelihood. Of two models of the same people, the higher is the better."""
        return self.log_likelihood - self.degrees_of_freedom

    @property
    def aic(self) -> float:
        return -2 * self.score

    @property
    def notes(self) -> tuple[Message, ...]:
        return tuple(map(restored, self.flat_notes))

    @property
    def terms(self) -> list[str]:
        """The names of the columns of a design."""
        return [term for variable in self.variables for term in variable.terms]

    @property
    def spreads(self) -> dict[str, float]:
        """The standard deviation of each measurement, within strata."""
        columns = {x.name: self.terms.index(x.name) for x in self.variables if not x.discrete}
        return {name: fmean(x.mix.covariance[i][i] for x in self.strata) ** 0.5 for name, i in columns.items()}

    def parts(self, stratum: StratumFit) -> list[Part]:
        return lay_out(self.specification, self.variables, stratum.baselines)

    def moved(self, stratum: StratumFit, errors: Floats) -> Floats:
        """Move the estimate by these standard errors along each axis of its uncertainty: [draw, parameter].

        A spline moves by its coefficients. Normal draws of their roots would give far too high rates near 0.
        """
        if not stratum.axes:
            return stratum.parameters + errors @ np.linalg.cholesky(stratum.covariance).T
        is_root = np.zeros(len(stratum.parameters), dtype=bool)
        for part in self.parts(stratum):
            is_root[part.curve] = True
        moved = np.where(is_root, np.square(stratum.parameters), stratum.parameters) + errors @ np.array(stratum.axes)
        return np.where(is_root, np.sign(moved) * np.sqrt(np.abs(moved)), moved)

    def require_converged(self) -> None:
        if not self.converged:
            raise refuse("", "The fit did not converge, so it gives no estimate. Read its notes, and fit again.")

    def hazard_ratios(self) -> list[HazardRatio]:
        """List the ratios against the reference level, or for one unit more. A stratum that failed has none."""
        rows = []
        for stratum in (stratum for stratum in self.strata if stratum.converged):
            errors = np.sqrt(np.diag(stratum.covariance))
            logs = np.array(stratum.parameters)[:, None] + np.outer(errors, [0, -Z_95, Z_95])
            for part in self.parts(stratum):
                for column, ratios in zip(part.columns, np.exp(logs[part.effects].clip(-700, 700)), strict=True):
                    rows.append(HazardRatio(stratum.levels, part.transition, self.terms[column], *ratios.tolist()))
        return rows
