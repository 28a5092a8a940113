"""Differences between centres."""

from app.pages.evidence.methods.declaring import Column, Method
from app.pages.evidence.methods.mortality import inputs
from engine.evidence.patients import centres
from engine.messages import Message

METHOD = Method(
    key="centres",
    topic="mortality",
    question=Message("Do hospitals or regions differ?"),
    technique=Message("Shared gamma frailty"),
    needs=Message(
        "A row for each patient: centre, follow-up time, whether they died, and any covariates. A life table also "
        "needs age, sex and date at diagnosis."
    ),
    function=centres,
    inputs=(
        inputs.COHORT,
        inputs.OPTIONAL_LIFE_TABLE,
        inputs.COVARIATES,
        inputs.MODEL,
        Column("centre", Message("Centre")),
        *inputs.FOLLOW_UP,
    ),
    example=inputs.example(centre="centre", covariates=["smoker", "age"]),
)
