"""Errors in recording the exposure, the disease or a confounder."""

from app.pages.evidence.methods.declaring import Cells, Example, Method
from app.pages.evidence.methods.exposure.inputs import DESIGN, DIRECTION, STRATA
from engine.evidence.counts import misclassification
from engine.messages import Message

METHOD = Method(
    key="misclassification",
    topic="exposure",
    question=Message("What if some people were wrongly classed?"),
    technique=Message("Misclassification"),
    needs=Message(
        "A row of four counts, or one for each stratum; and the sensitivity and specificity of what has errors."
    ),
    function=misclassification,
    inputs=(
        STRATA,
        Cells(
            "accuracy",
            Message("Accuracy (blank is 100)"),
            (Message("Sensitivity"), Message("Specificity")),
            {
                Message("Exposure"): ("exposure_sensitivity", "exposure_specificity"),
                Message("Disease"): ("disease_sensitivity", "disease_specificity"),
                Message("Confounder"): ("confounder_sensitivity", "confounder_specificity"),
            },
            is_share=True,
        ),
        DESIGN,
        DIRECTION,
    ),
    example=Example(
        Message(
            "Errors on the exposure hide a difference between two strata. An illustration in Lellouch et al. (1988)."
        ),
        {
            "strata": {
                "stratum": ["A", "B"],
                "exposed_cases": [78, 56],
                "exposed_non_cases": [84, 64],
                "unexposed_cases": [107, 189],
                "unexposed_non_cases": [196, 366],
            },
            "exposure_sensitivity": 0.8,
            "exposure_specificity": 0.9,
            "design": "case-control",
        },
    ),
)
