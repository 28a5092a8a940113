"""A yearly measure against each cause of death."""

from app.pages.evidence.methods.declaring import Column, Example, Method
from app.pages.evidence.methods.yearly import inputs
from engine.evidence.yearly import causes
from engine.evidence.yearly.simulation import simulated_cohort
from engine.messages import Message

METHOD = Method(
    key="causes",
    topic="yearly",
    question=Message("Does it predict some causes more than others?"),
    technique=Message("Polytomous and cause-specific models, with contrasts"),
    needs=Message(
        "A row for each person and year, or a column for each year, with a column of causes that is blank for the"
        " living."
    ),
    function=causes,
    inputs=(
        inputs.COHORT,
        *inputs.MEASURE,
        Column("cause", Message("Cause")),
        inputs.LAG,
        inputs.COVARIATES,
        inputs.MODEL,
        inputs.BASELINE,
        *inputs.FOLLOW_UP,
        Column("event", Message("Event (yes or no)"), is_folded=True),
    ),
    example=Example(
        Message("5,000 simulated people score their symptoms from 1 to 8, each year for ten years."),
        {**inputs.EXAMPLE, "cause": "cause"},
        simulated_cohort,
    ),
)
