"""Base rates: those that give a mix of strata the population's rates, and the nation its deaths."""

from engine.arrays import Floats
from engine.kernel.compiling import compiled
from engine.kernel.layout import CEILING, STEP, TINY, Arm, BaseRates, PopulationRates
from engine.kernel.vectors import clear


@compiled
def guess_base(population: PopulationRates, step: int, base: BaseRates) -> None:
    """A first guess of this step's base rates: those of the step before."""
    _, spells, cohorts = base.ill_mortality.shape
    if step == 0:
        base.incidence[0] = 1
        base.healthy_mortality[0] = 0
        base.ill_mortality[0, 0] = 0
        return
    for c in range(cohorts):
        base.incidence[step, c] = base.incidence[step - 1, c]
        base.healthy_mortality[step, c] = base.healthy_mortality[step - 1, c]
    for spell in range(min(step + 1, spells)):
        earlier = min(spell, step - 1)
        for c in range(cohorts):
            base.ill_mortality[step, spell, c] = base.ill_mortality[step - 1, earlier, c]


@compiled
def calibrate(
    population: PopulationRates,
    arm: Arm,
    draw: int,
    step: int,
    healthy: Floats,
    ill: Floats,
    base: BaseRates,
    sums: Floats,
) -> None:
    """Set this step's base rates so that the mix of strata has the population's rates.

    The mix is that of mid-step, predicted with the base rates that `base` holds on entry.
    """
    strata, spells, cohorts = ill.shape
    newest = min(step, spells - 1)
    for total in range(len(sums)):
        clear(sums[total, : newest + 1])
    at_risk, onset_weight, death_weight = sums[0, 0], sums[1, 0], sums[2, 0]
    all_ill, extra_deaths, spell_ill, spell_weight = sums[3, 0], sums[4, 0], sums[5], sums[6]
    onset_base, death_base, ill_base = (base.incidence[step], base.healthy_mortality[step], base.ill_mortality[step])
    half = STEP / 2
    for s in range(strata):
        on_onset, on_death, on_ill = arm.ratios[draw, s]
        onset = half * on_onset * arm.incidence[draw, 0, step]
        for c in range(cohorts):
            leaving = 1 + onset * onset_base[c] + half * on_death * death_base[c]
            dying = 1 + half * on_ill * ill_base[newest, c]
            inverse = 1 / (leaving * dying)  # one division for both: they are the slow part
            well = healthy[s, c] * dying * inverse
            sick = (ill[s, newest, c] + well * onset * onset_base[c]) * leaving * inverse
            at_risk[c] += well
            onset_weight[c] += well * on_onset
            death_weight[c] += well * on_death
            spell_ill[newest, c] += sick
            spell_weight[newest, c] += sick * on_ill
        for spell in range(newest):
            for c in range(cohorts):
                sick = ill[s, spell, c] / (1 + half * on_ill * ill_base[spell, c])
                spell_ill[spell, c] += sick
                spell_weight[spell, c] += sick * on_ill

    for spell in range(newest + 1):
        extra = population.added_mortality[draw, step] + population.duration_mortality[draw, newest - spell]
        for c in range(cohorts):
            all_ill[c] += spell_ill[spell, c]
            extra_deaths[c] += spell_ill[spell, c] * extra
    ratio, wanted = population.mortality_ratio[draw, step], base.wanted[step]
    for c in range(cohorts):
        national = population.mortality[step, c]
        deaths = national * (at_risk[c] + all_ill[c]) - extra_deaths[c]
        wanted[c] = deaths / (at_risk[c] + ratio * all_ill[c] + TINY) if population.calibrated else national
        death_base[c] = min(max(wanted[c], 0.0), CEILING + 2 * national)
    for spell in range(newest + 1):
        extra = population.added_mortality[draw, step] + population.duration_mortality[draw, newest - spell]
        for c in range(cohorts):
            inverse_mean = (spell_ill[spell, c] + TINY) / (spell_weight[spell, c] + TINY)
            ill_base[spell, c] = (ratio * death_base[c] + extra) * inverse_mean
    for c in range(cohorts):
        onset_base[c] = population.trend[step, c] * (at_risk[c] + TINY) / (onset_weight[c] + TINY)
        death_base[c] *= (at_risk[c] + TINY) / (death_weight[c] + TINY)
