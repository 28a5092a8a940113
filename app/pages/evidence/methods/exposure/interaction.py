"""Two exposures, alone and together."""

from app.pages.evidence.methods.declaring import Cells, Example, Method
from app.pages.evidence.methods.exposure.inputs import DESIGN, OUTCOMES
from engine.evidence.counts import interaction
from engine.messages import Message

METHOD = Method(
    key="interaction",
    topic="exposure",
    question=Message("Are two factors worse together?"),
    technique=Message("Additive and multiplicative interaction"),
    needs=Message("Cases and non-cases (or controls) with neither factor, with each alone, and with both."),
    function=interaction,
    inputs=(
        Cells(
            "table",
            Message("Numbers of people"),
            OUTCOMES,
            {
                Message("Neither"): ("neither_cases", "neither_non_cases"),
                Message("First only"): ("first_cases", "first_non_cases"),
                Message("Second only"): ("second_cases", "second_non_cases"),
                Message("Both factors"): ("both_cases", "both_non_cases"),
            },
        ),
        DESIGN,
    ),
    example=Example(
        Message(
            "Oral cancer, with smoking as the first factor and heavy drinking as the second. Lellouch et al. (1988)."
        ),
        {
            "neither_cases": 21,
            "neither_non_cases": 77,
            "first_cases": 220,
            "first_non_cases": 263,
            "second_cases": 5,
            "second_non_cases": 8,
            "both_cases": 237,
            "both_non_cases": 99,
            "design": "case-control",
        },
    ),
)
