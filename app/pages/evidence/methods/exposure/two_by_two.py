"""One exposure against one disease."""

from app.pages.evidence.methods.declaring import Example, Method
from app.pages.evidence.methods.exposure.inputs import DESIGN, TABLE
from engine.evidence.counts import two_by_two
from engine.messages import Message

METHOD = Method(
    key="two-by-two",
    topic="exposure",
    question=Message("Do the exposed fall ill more often?"),
    technique=Message("2×2 table"),
    needs=Message("Four counts: cases and non-cases (or controls), among the exposed and the unexposed."),
    function=two_by_two,
    inputs=(TABLE, DESIGN),
    example=Example(
        Message("Small-for-date births, by whether the mother drank over 40 cl of wine a day. Lellouch et al. (1988)."),
        {"exposed_cases": 20, "exposed_non_cases": 392, "unexposed_cases": 189, "unexposed_non_cases": 7372},
    ),
)
