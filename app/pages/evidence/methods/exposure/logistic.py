"""One exposure against one disease, adjusted for covariates."""

from app.pages.evidence.methods.declaring import Column, Columns, Example, Method, Number, Upload
from app.pages.evidence.methods.exposure.inputs import DESIGN
from engine.evidence.regression import logistic
from engine.evidence.regression.simulation import simulated_cohort
from engine.messages import Message

PEOPLE = Upload("people", Message("People"))
COLUMNS = (
    Column("case", Message("Case (yes or no)")),
    Column("exposure", Message("Exposure")),
    Number("threshold", Message("Exposed from")),
    Columns("covariates", Message("Adjust for")),
)
METHOD = Method(
    key="logistic",
    topic="exposure",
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
