"""`sample-size`"""

from app.pages.evidence.methods.declaring import Example, Method, Number
from app.pages.evidence.methods.study.inputs import BASELINES, CASE_CONTROL, COHORTS, DESIGN, POWER, RATIO, TEST
from engine.evidence.planning import sample_size
from engine.messages import Message

METHOD = Method(
    key="sample-size",
    topic="study",
    question=Message("How many people are needed?"),
    technique=Message("Sample size"),
    needs=Message("The smallest ratio that matters, and how common the exposure or the disease is."),
    function=sample_size,
    inputs=(
        DESIGN,
        RATIO,
        *BASELINES,
        POWER,
        Number("controls_per_case", Message("Controls per case"), when=CASE_CONTROL),
        Number("unexposed_per_exposed", Message("Unexposed per exposed"), when=COHORTS),
        *TEST,
    ),
    example=Example(
        Message("A planned case-control study, with a one-sided test (Lellouch et al., 1988)."),
        {"design": "case_control", "ratio": 2, "exposed_share": 0.3, "controls_per_case": 1, "power": 0.9, "sides": 1},
    ),
)
