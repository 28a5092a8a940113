"""Inputs that several tools on tables of counts share."""

from app.evidence.declaring import Cells, Choice
from engine.messages import Message

OUTCOMES = (Message("Cases"), Message("Non-cases"))
DESIGN = Choice("design", Message("Study"), {"cohort": Message("Cohort"), "case-control": Message("Case-control")})
TABLE = Cells(
    "table",
    Message("Numbers of people"),
    OUTCOMES,
    {
        Message("Exposed"): ("exposed_cases", "exposed_non_cases"),
        Message("Unexposed"): ("unexposed_cases", "unexposed_non_cases"),
    },
)
