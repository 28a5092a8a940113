"""A published ratio, in the measure that a scenario needs."""

from app.pages.evidence.methods.declaring import Example, Method, Number, Words
from app.pages.evidence.methods.exposure.inputs import INTERVAL, MEASURE
from engine.evidence.counts import convert_ratio
from engine.messages import Message

METHOD = Method(
    key="convert",
    topic="exposure",
    question=Message("How do I use a published ratio?"),
    technique=Message("Odds, risk and hazard ratios"),
    needs=Message(
        "The ratio, its 95% interval if it has one, and the share of the unexposed who fell ill over the study."
    ),
    function=convert_ratio,
    inputs=(
        MEASURE,
        Number("ratio", Message("Ratio")),
        *INTERVAL,
        Number("baseline_risk", Message("Unexposed risk"), is_share=True),
        Words("source", Message("Source")),
    ),
    example=Example(
        Message("Small-for-date births and drinking, worked out from the counts in Lellouch et al. (1988)."),
        {"ratio": 1.99, "lower": 1.24, "upper": 3.19, "baseline_risk": 0.025},
    ),
)
