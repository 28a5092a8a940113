"""A yearly measure against death or onset."""

from app.pages.evidence.methods.declaring import Choice, Column, Example, Method, Number
from app.pages.evidence.methods.yearly import inputs
from engine.evidence.yearly import yearly_measure
from engine.evidence.yearly.simulation import simulated_cohort
from engine.messages import Message

METHOD = Method(
    key="yearly-measure",
    topic="yearly",
    question=Message("How far ahead does it predict?"),
    technique=Message("Discrete Cox and pooled logistic models, by lag"),
    needs=Message(
        "A row for each person and year: id, year, the measure, event. Or a row for each person: event, last_year and"
        " a column for each year, such as health_2009."
    ),
    function=yearly_measure,
    inputs=(
        inputs.COHORT,
        *inputs.MEASURE,
        Column("event", Message("Event (yes or no)")),
        Choice("outcome", Message("The event is"), {"death": Message("Death"), "onset": Message("Onset")}),
        inputs.COVARIATES,
        inputs.LAG,
        Number("longest_lag", Message("Longest lag drawn")),
        inputs.MODEL,
        inputs.BASELINE,
        Choice(
            "errors",
            Message("Standard errors"),
            {"model": Message("From the model"), "clustered": Message("Clustered by person")},
            is_folded=True,
        ),
        *inputs.FOLLOW_UP,
    ),
    example=Example(
        Message("5,000 simulated people score their symptoms from 1 to 8, each year for ten years."),
        {**inputs.EXAMPLE, "event": "death"},
        simulated_cohort,
    ),
)
