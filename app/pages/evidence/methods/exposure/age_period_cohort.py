"""`age-period-cohort`"""

from app.pages.evidence.methods.declaring import Example, Grid, Method
from app.pages.evidence.methods.exposure.person_years import EVENTS, PERSON_YEARS
from engine.evidence.rates import age_period_cohort
from engine.messages import Message

_AGES = [f"{first}-{first + 4}" for first in range(30, 85, 5)]
_LUNG_CANCER = {
    "1949-1953": (1.3, 2.9, 6.0, 17.3, 32.2, 51.0, 60.1, 69.4, 68.7, 59.0, 45.2),
    "1954-1958": (1.2, 2.8, 8.4, 19.8, 40.6, 70.0, 93.1, 102.6, 105.7, 97.5, 71.3),
    "1959-1963": (1.3, 3.4, 8.3, 22.7, 46.9, 85.8, 123.3, 146.3, 146.4, 130.5, 108.0),
    "1964-1968": (1.5, 4.2, 11.2, 24.1, 54.1, 92.8, 148.5, 193.7, 200.2, 187.5, 153.9),
    "1969-1973": (1.4, 4.6, 14.5, 30.0, 56.9, 101.3, 158.8, 219.5, 256.5, 247.4, 207.8),
    "1974-1978": (1.6, 5.7, 16.6, 40.4, 74.0, 116.2, 184.2, 250.5, 301.5, 322.8, 295.5),
}

METHOD = Method(
    key="age-period-cohort",
    topic="exposure",
    question=Message("Is it the times, or the generation?"),
    technique=Message("Age-period-cohort models"),
    needs=Message("Rates, or events and person-years, for at least three age bands and three periods."),
    function=age_period_cohort,
    inputs=(
        Grid(
            "table",
            Message("By age and period"),
            {
                "age": Message("Age"),
                "year": Message("Period"),
                "rate": Message("Rate"),
                "events": EVENTS,
                "person_years": PERSON_YEARS,
            },
            texts=("age", "year"),
        ),
    ),
    example=Example(
        Message("Deaths from lung cancer per 100,000 men in France, 1949–1978 (Lellouch et al., 1988)."),
        {
            "table": {
                "age": _AGES * len(_LUNG_CANCER),
                "year": [period for period in _LUNG_CANCER for _age in _AGES],
                "rate": [rate for rates in _LUNG_CANCER.values() for rate in rates],
            }
        },
    ),
)
