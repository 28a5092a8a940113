"""Cases and controls, compared within their matched sets."""

from app.pages.evidence.methods.declaring import Column, Example, Method
from app.pages.evidence.methods.exposure.logistic import COLUMNS, PEOPLE
from engine.evidence.regression import conditional_logistic
from engine.evidence.regression.simulation import simulated_sets
from engine.messages import Message

METHOD = Method(
    key="conditional-logistic",
    topic="exposure",
    question=Message("Does the link hold within matched sets?"),
    technique=Message("Conditional logistic regression"),
    needs=Message("A row for each person: the matched set, whether a case, the exposure, and anything to adjust for."),
    function=conditional_logistic,
    inputs=(PEOPLE, Column("matched_set", Message("Matched set")), *COLUMNS),
    example=Example(
        Message("300 simulated cases, each with two controls of the same age. Smoking doubles the odds."),
        {"matched_set": "set", "case": "case", "exposure": "smoker", "covariates": ["hypertension"]},
        simulated_sets,
    ),
)
