"""`standardise`"""

from app.pages.evidence.methods.declaring import Example, Grid, Method, Number
from app.pages.evidence.methods.exposure.person_years import EVENTS, PER, PERSON_YEARS
from engine.evidence.rates import standardise
from engine.messages import Message

METHOD = Method(
    key="standardise",
    topic="exposure",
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
