"""An exposure with several levels."""

from app.pages.evidence.methods.declaring import Example, Grid, Method
from app.pages.evidence.methods.exposure.inputs import DESIGN, SCORES
from engine.evidence.counts import graded_exposure
from engine.messages import Message

METHOD = Method(
    key="graded",
    topic="exposure",
    question=Message("Does the risk rise with the dose?"),
    technique=Message("Graded table and test of trend"),
    needs=Message("Cases and non-cases (or controls) at each level of exposure, in order. The first is the reference."),
    function=graded_exposure,
    inputs=(
        Grid(
            "levels",
            Message("Numbers of people at each level"),
            {"level": Message("Level"), "cases": Message("Cases"), "non_cases": Message("Non-cases")},
            texts=("level",),
        ),
        DESIGN,
        SCORES,
    ),
    example=Example(
        Message("Small-for-date births, over five rising levels of drinking. Lellouch et al. (1988)."),
        {
            "levels": {
                "level": [Message("Level {number}", number=number) for number in range(1, 6)],
                "cases": [95, 63, 32, 13, 7],
                "non_cases": [3853, 2465, 1136, 315, 81],
            }
        },
    ),
)
