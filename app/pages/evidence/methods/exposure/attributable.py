"""The share of cases due to an exposure."""

from app.pages.evidence.methods.declaring import Choice, Example, Method, Number
from app.pages.evidence.methods.exposure.inputs import INTERVAL
from engine.evidence.counts import attributable_fraction
from engine.messages import Message

METHOD = Method(
    key="attributable",
    topic="exposure",
    question=Message("What share of cases does it cause?"),
    technique=Message("Attributable fraction"),
    needs=Message("A risk ratio, and the share exposed. For an adjusted ratio, give that share among cases."),
    function=attributable_fraction,
    inputs=(
        Number("risk_ratio", Message("Risk ratio")),
        Number("exposed_share", Message("Exposed"), is_share=True),
        *INTERVAL,
        Choice("among", Message("Share exposed among"), {"population": Message("Everyone"), "cases": Message("Cases")}),
    ),
    example=Example(
        Message("Small-for-date births and drinking, worked out from the counts in Lellouch et al. (1988)."),
        {"risk_ratio": 1.94, "lower": 1.24, "upper": 3.05, "exposed_share": 0.052},
    ),
)
