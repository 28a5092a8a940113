"""The standardised mortality ratio."""

from app.pages.evidence.methods.declaring import Method
from app.pages.evidence.methods.mortality import inputs
from engine.evidence.patients import smr
from engine.messages import Message

METHOD = Method(
    key="smr",
    topic="mortality",
    question=Message("How many times the usual death rate?"),
    technique=Message("Standardised mortality ratio"),
    needs=Message("A row for each patient: age, sex and date at diagnosis, follow-up time, and whether they died."),
    function=smr,
    inputs=(inputs.COHORT, inputs.LIFE_TABLE, inputs.GROUP, *inputs.FOLLOW_UP),
    example=inputs.example(),
)
