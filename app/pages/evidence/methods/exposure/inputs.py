"""Inputs that several tools on tables of counts share."""

from app.pages.evidence.methods.declaring import Cells, Choice, Grid, Number, Numbers
from engine.evidence.figures import RATIO_LABELS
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
STRATA = Grid(
    "strata",
    Message("Cases, and others (or controls), by stratum"),
    {
        "stratum": Message("Stratum"),
        "exposed_cases": Message("Cases exposed"),
        "exposed_non_cases": Message("Others exposed"),
        "unexposed_cases": Message("Cases not exposed"),
        "unexposed_non_cases": Message("Others not exposed"),
    },
    texts=("stratum",),
)
SCORES = Numbers("scores", Message("Scores for the trend"), is_folded=True)
MEASURE = Choice("measure", Message("Measure"), RATIO_LABELS)
INTERVAL = (Number("lower", Message("Lower 95% limit")), Number("upper", Message("Upper 95% limit")))
DIRECTION = Choice("direction", Message("The counts are"), {"correct": Message("Observed"), "apply": Message("True")})
