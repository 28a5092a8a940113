"""`life-table`"""

from app.pages.evidence.methods.declaring import Choice, Example, Grid, Method
from app.pages.evidence.methods.exposure.person_years import EVENTS, PERSON_YEARS
from engine.evidence.rates import life_table
from engine.messages import Message

METHOD = Method(
    key="life-table",
    topic="exposure",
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
