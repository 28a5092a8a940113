"""`power`"""

from app.pages.evidence.methods.declaring import Example, Method
from app.pages.evidence.methods.study.inputs import BASELINES, DESIGN, RATIO, SIZES, TEST
from engine.evidence.planning import power
from engine.messages import Message

METHOD = Method(
    key="power",
    topic="study",
    question=Message("Would this study find the effect?"),
    technique=Message("Power"),
    needs=Message("The study's size, the ratio to detect, and how common the exposure or the disease is."),
    function=power,
    inputs=(DESIGN, RATIO, *BASELINES, *SIZES, *TEST),
    example=Example(
        Message("A planned case-control study, with a one-sided test (Lellouch et al., 1988)."),
        {"design": "case_control", "ratio": 2, "exposed_share": 0.3, "cases": 50, "controls": 50, "sides": 1},
    ),
)
