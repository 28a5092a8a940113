"""`event-rates`"""

from app.pages.evidence.methods.declaring import Cells, Example, Method, Number
from app.pages.evidence.methods.exposure.person_years import EVENTS, PER, PERSON_YEARS
from engine.evidence.rates import event_rates
from engine.messages import Message

METHOD = Method(
    key="event-rates",
    topic="exposure",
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
