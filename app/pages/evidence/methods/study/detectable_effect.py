"""`detectable-effect`"""

from app.pages.evidence.methods.declaring import Example, Method
from app.pages.evidence.methods.study.inputs import BASELINES, DESIGN, POWER, SIZES, TEST
from engine.evidence.planning import detectable_effect
from engine.messages import Message

METHOD = Method(
    key="detectable-effect",
    topic="study",
    question=Message("How small an effect could it find?"),
    technique=Message("Detectable effect"),
    needs=Message("The study's size, and how common the exposure or the disease is."),
    function=detectable_effect,
    inputs=(DESIGN, *BASELINES, POWER, *SIZES, *TEST),
    example=Example(
        Message("A planned case-control study (Lellouch et al., 1988)."),
        {"design": "case_control", "exposed_share": 0.25, "cases": 50, "controls": 50, "power": 0.8},
    ),
)
