"""Tools on events and person-years: rates, standardisation, life tables and age-period-cohort models."""

from typing import get_args

from app.pages.evidence.method import Cells, Choice, Example, Grid, Method, Number
from engine.evidence import age_period_cohort, event_rates, life_table, standardise
from engine.evidence.number_formats import written
from engine.evidence.rates.findings.inputs import Per
from engine.messages import Message

EVENTS, PERSON_YEARS = Message("Events"), Message("Person-years")
PER = Choice("per", Message("Per … person-years"), {x: written(x, "count") for x in get_args(Per)})

EVENT_RATES = Method(
    key="event-rates",
    question=Message("Is the rate higher among the exposed?"),
    technique=Message("Rates and their ratio"),
    needs=Message("Events and person-years at risk, for one group or for two."),
    function=event_rates,
    inputs=(
        Cells(
            "counts",
            Message("Follow-up"),
            (EVENTS, PERSON_YEARS),
            {
                Message("Exposed"): ("events", "person_years"),
                Message("Unexposed"): ("unexposed_events", "unexposed_person_years"),
            },
        ),
        PER,
        Number("duration", Message("Mean years ill"), is_folded=True),
        Number("ill", Message("Ill in a survey"), is_folded=True),
        Number("healthy", Message("Healthy in a survey"), is_folded=True),
    ),
    example=Example(
        Message("Coronary deaths of British doctors who smoked, and of those who did not (Doll and Hill, 1966)."),
        {"events": 630, "person_years": 142_247, "unexposed_events": 101, "unexposed_person_years": 39_220},
    ),
)

STANDARDISE = Method(
    key="standardise",
    question=Message("Is the rate high, given people's ages?"),
    technique=Message("Direct and indirect standardisation"),
    needs=Message("Events and person-years by age, with a standard population, reference rates, or both."),
    function=standardise,
    inputs=(
        Grid(
            "table",
            Message("By age"),
            {
                "age": Message("Age"),
                "events": EVENTS,
                "person_years": PERSON_YEARS,
                "standard": Message("Standard"),
                "reference_rate": Message("Reference rate"),
            },
            texts=("age",),
        ),
        PER,
        Number("total_events", Message("Events, if not by age"), is_folded=True),
    ),
    example=Example(
        Message(
            "Coronary deaths of British doctors who smoked. Those who did not give the standard and the reference "
            "rates (Doll and Hill, 1966)."
        ),
        {
            "table": {
                "age": ["35-44", "45-54", "55-64", "65-74", "75-84"],
                "events": [32, 104, 206, 186, 102],
                "person_years": [52_407, 43_248, 28_612, 12_663, 5317],
                "standard": [18_790, 10_673, 5710, 2585, 1462],
                "reference_rate": [0.106, 1.124, 4.904, 10.83, 21.2],
            }
        },
    ),
)

LIFE_TABLE = Method(
    key="life-table",
    question=Message("How many stay free of the event?"),
    technique=Message("Life table and Kaplan-Meier"),
    needs=Message(
        "Events and person-years for each interval; or how many had the event, and how many left, at each time."
    ),
    function=life_table,
    inputs=(
        Choice(
            "method",
            Message("Method"),
            {"rates": Message("Rates by interval"), "kaplan_meier": Message("Kaplan-Meier")},
        ),
        Grid(
            "intervals",
            Message("Intervals, in years"),
            {"start": Message("From"), "end": Message("To"), "events": EVENTS, "person_years": PERSON_YEARS},
            when=("method", "rates"),
        ),
        Grid(
            "times",
            Message("People, by time"),
            {"time": Message("Time"), "events": EVENTS, "censored": Message("Censored")},
            when=("method", "kaplan_meier"),
        ),
    ),
    example=Example(
        Message("Weeks to relapse of 21 children with leukaemia, on 6-mercaptopurine (Freireich et al., 1963)."),
        {
            "method": "kaplan_meier",
            "times": {
                "time": [6, 7, 9, 10, 11, 13, 16, 17, 19, 20, 22, 23, 25, 32, 34, 35],
                "events": [3, 1, 0, 1, 0, 1, 1, 0, 0, 0, 1, 1, 0, 0, 0, 0],
                "censored": [1, 0, 1, 1, 1, 0, 0, 1, 1, 1, 0, 0, 1, 2, 1, 1],
            },
        },
    ),
)

_AGES = [f"{first}-{first + 4}" for first in range(30, 85, 5)]
_LUNG_CANCER = {
    "1949-1953": (1.3, 2.9, 6.0, 17.3, 32.2, 51.0, 60.1, 69.4, 68.7, 59.0, 45.2),
    "1954-1958": (1.2, 2.8, 8.4, 19.8, 40.6, 70.0, 93.1, 102.6, 105.7, 97.5, 71.3),
    "1959-1963": (1.3, 3.4, 8.3, 22.7, 46.9, 85.8, 123.3, 146.3, 146.4, 130.5, 108.0),
    "1964-1968": (1.5, 4.2, 11.2, 24.1, 54.1, 92.8, 148.5, 193.7, 200.2, 187.5, 153.9),
    "1969-1973": (1.4, 4.6, 14.5, 30.0, 56.9, 101.3, 158.8, 219.5, 256.5, 247.4, 207.8),
    "1974-1978": (1.6, 5.7, 16.6, 40.4, 74.0, 116.2, 184.2, 250.5, 301.5, 322.8, 295.5),
}

AGE_PERIOD_COHORT = Method(
    key="age-period-cohort",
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
