"""Inputs that both yearly tools share."""

from app.pages.evidence.methods.declaring import Choice, Column, Columns, Number, Upload
from engine.evidence.yearly.hazards import MODELS
from engine.messages import Message

COHORT = Upload("cohort", Message("Cohort"))
MEASURE = (Column("measure", Message("Yearly measure")), Number("threshold", Message("Exposed from")))
LAG = Number("lag", Message("Lag, in years"))
COVARIATES = Columns("covariates", Message("Adjust for"))
MODEL = Choice("model", Message("Model"), MODELS, is_folded=True)
BASELINE = Choice(
    "baseline", Message("Baseline risk"), {"yearly": Message("One per year"), "line": Message("A line")}, is_folded=True
)
FOLLOW_UP = (
    Column("person", Message("Identifier"), is_folded=True),
    Column("year", Message("Year"), is_folded=True),
    Column("first_year", Message("First year"), is_folded=True),
    Column("last_year", Message("Last year"), is_folded=True),
)
EXAMPLE = {"measure": "symptoms_2009", "threshold": 5, "covariates": ["age", "sex"]}
