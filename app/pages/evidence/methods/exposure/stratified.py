"""One exposure, within the strata of another factor."""

from app.pages.evidence.methods.declaring import Example, Method, Words
from app.pages.evidence.methods.exposure.inputs import DESIGN, SCORES, STRATA
from engine.evidence.counts import stratified
from engine.messages import Message

METHOD = Method(
    key="stratified",
    topic="exposure",
    question=Message("Does it hold within age groups, or other strata?"),
    technique=Message("Mantel-Haenszel, homogeneity and trend"),
    needs=Message("A row of four counts for each stratum: cases and non-cases (or controls), exposed and unexposed."),
    function=stratified,
    inputs=(STRATA, DESIGN, Words("adjusted_for", Message("Strata of")), SCORES),
    example=Example(
        Message("Small-for-date births and drinking, in non-smokers and in smokers. Lellouch et al. (1988)."),
        {
            "strata": {
                "stratum": [Message("Non-smokers"), Message("Smokers")],
                "exposed_cases": [16, 4],
                "exposed_non_cases": [316, 76],
                "unexposed_cases": [154, 35],
                "unexposed_non_cases": [6544, 828],
            }
        },
    ),
)
