"""Find the `log_sd` of the dementia preset's curves.

    python -m scripts.fit_dementia_uncertainty

The PAQUID cohort is not public, so its covariance is not known. Instead each sex's incidence and mortality
ratio get one uncertain factor each, sized by least squares so that the model's intervals for 2015 have the
widths of those in Wanneveich (2016). This is a calibration to that work, not an estimate from data.
"""

import numpy as np
from scipy.optimize import least_squares

import engine
from engine.arrays import Floats
from engine.sexes import Sex

# France, 2015, expectancies and risk at 75: the value and its 95% interval.
PUBLISHED: dict[Sex, dict[str, tuple[float, float, float]]] = {
    "female": {
        "cases": (821e3, 757e3, 958e3),
        "lifetime_risk": (0.658, 0.621, 0.696),
        "disease_free_years": (11.97, 11.72, 12.26),
        "life_expectancy_ill": (8.57, 7.39, 10.07),
    },
    "male": {
        "cases": (368e3, 320e3, 456e3),
        "lifetime_risk": (0.431, 0.383, 0.481),
        "disease_free_years": (10.73, 10.49, 10.99),
        "life_expectancy_ill": (6.71, 5.60, 7.85),
    },
}
_SCENARIO = engine.Scenario(
    format=1,
    years=[2015, 2015],
    ages=[75],
    population={"country": "France", "anchor": "entry"},
    disease={"preset": "dementia", "closing_age": 101},
)


def width_ratios(log_sds: Floats, sex: Sex) -> Floats:
    """Our interval's relative width over the published one's, for each indicator."""
    rates = _SCENARIO.disease.rates[sex].model_dump()
    rates["incidence"]["log_sd"], rates["mortality_ratio"]["log_sd"] = log_sds.tolist()
    projection = engine.project(_SCENARIO.replace(disease=dict(_SCENARIO.disease) | {sex: rates}), draws=4000)
    ratios = []
    for indicator, (value, low, high) in PUBLISHED[sex].items():
        ours, lower, upper = np.array(projection.series(indicator, sex=sex))[:, 0]
        ratios.append((upper - lower) / ours / ((high - low) / value))
    return np.array(ratios)


def main() -> None:
    for sex, published in PUBLISHED.items():
        fit = least_squares(lambda x, sex: np.log(width_ratios(x, sex)), [0.05, 0.15], bounds=(0.001, 1), args=[sex])
        print(f"{sex}: log_sd of incidence {fit.x[0]:.3f}, of the mortality ratio {fit.x[1]:.3f}")
        for indicator, ratio in zip(published, np.exp(fit.fun), strict=True):
            print(f"  {indicator}: {ratio:.2f} times the published width")


if __name__ == "__main__":
    main()
