"""Tools that regress a disease on an exposure and covariates: logistic and conditional logistic."""

from app.pages.evidence.method import REFERENCES, Column, Columns, Example, Method, Number, Upload
from app.pages.evidence.methods.counts import DESIGN
from engine.evidence.regression import conditional_logistic, logistic
from engine.evidence.regression.simulation import simulated_cohort, simulated_sets
from engine.messages import Message

PEOPLE = Upload("people", Message("People"))
COLUMNS = (
    Column("case", Message("Case (yes or no)")),
    Column("exposure", Message("Exposure")),
    Number("threshold", Message("Exposed from")),
    Columns("covariates", Message("Adjust for")),
    REFERENCES,
)
LOGISTIC = Method(
    key="logistic",
    question=Message("Does the link hold, other things being equal?"),
    technique=Message("Logistic regression"),
    needs=Message("A row for each person: whether a case, the exposure, and anything to adjust for."),
    function=logistic,
    inputs=(PEOPLE, DESIGN, *COLUMNS),
    example=Example(
        Message("A cohort of 2,000 simulated people, in which smoking doubles the odds of falling ill."),
        {"case": "case", "exposure": "smoker", "covariates": ["hypertension", "age"]},
        simulated_cohort,
    ),
)

CONDITIONAL_LOGISTIC = Method(
    key="conditional-logistic",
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
