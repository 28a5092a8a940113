"""A study that some groups were likelier to enter."""

from app.pages.evidence.methods.declaring import Cells, Example, Method
from app.pages.evidence.methods.exposure.inputs import DESIGN, DIRECTION, OUTCOMES, TABLE
from engine.evidence.counts import selection_bias
from engine.messages import Message

METHOD = Method(
    key="selection",
    topic="exposure",
    question=Message("Could the way people were recruited explain it?"),
    technique=Message("Selection bias"),
    needs=Message("A 2×2 table, and the share of each of its four groups that entered the study."),
    function=selection_bias,
    inputs=(
        TABLE,
        Cells(
            "selected",
            Message("Share who entered the study"),
            OUTCOMES,
            {
                Message("Exposed"): ("exposed_cases_selected", "exposed_non_cases_selected"),
                Message("Unexposed"): ("unexposed_cases_selected", "unexposed_non_cases_selected"),
            },
            is_share=True,
        ),
        DESIGN,
        DIRECTION,
    ),
    example=Example(
        Message(
            "Berkson's bias: recruiting in hospital makes up an association. An illustration in Lellouch et al. (1988)."
        ),
        {
            "exposed_cases": 1000,
            "exposed_non_cases": 900,
            "unexposed_cases": 9000,
            "unexposed_non_cases": 8100,
            "exposed_cases_selected": 0.20865,
            "exposed_non_cases_selected": 0.32,
            "unexposed_cases_selected": 0.069,
            "unexposed_non_cases_selected": 0.2,
            "design": "case-control",
            "direction": "apply",
        },
    ),
)
