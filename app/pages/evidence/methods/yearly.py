"""Tools on a yearly measurement, as a predictor of onset, of death, or of its causes."""

from app.pages.evidence.method import REFERENCES, Choice, Column, Columns, Example, Method, Number, Upload
from engine.evidence.yearly import causes, yearly_measure
from engine.evidence.yearly.findings.remarks import MODELS
from engine.evidence.yearly.simulation import simulated_cohort
from engine.messages import Message

COHORT = Upload("cohort", Message("Cohort"))
MEASUREMENT = (Column("measure", Message("Yearly measure")), Number("threshold", Message("Exposed from")))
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
_SIMULATED = Message("5,000 simulated people score their symptoms from 1 to 8, each year for ten years.")
_EXAMPLE = {"measure": "symptoms_2009", "threshold": 5, "covariates": ["age", "sex"]}

YEARLY_MEASURE = Method(
    key="yearly-measure",
    question=Message("How far ahead does it predict?"),
    technique=Message("Discrete Cox and pooled logistic models, by lag"),
    needs=Message(
        "A row for each person and year: id, year, the measure, event. Or a row for each person: event, last_year and"
        " a column for each year, such as health_2009."
    ),
    function=yearly_measure,
    inputs=(
        COHORT,
        *MEASUREMENT,
        Column("event", Message("Event (yes or no)")),
        Choice("outcome", Message("The event is"), {"death": Message("Death"), "onset": Message("Onset")}),
        COVARIATES,
        REFERENCES,
        LAG,
        Number("longest_lag", Message("Longest lag drawn")),
        MODEL,
        BASELINE,
        Choice(
            "errors",
            Message("Standard errors"),
            {"model": Message("From the model"), "clustered": Message("Clustered by person")},
            is_folded=True,
        ),
        *FOLLOW_UP,
    ),
    example=Example(_SIMULATED, {**_EXAMPLE, "event": "death"}, simulated_cohort),
)

CAUSES = Method(
    key="causes",
    question=Message("Does it predict some causes more than others?"),
    technique=Message("Polytomous and cause-specific models, with contrasts"),
    needs=Message(
        "A row for each person and year, or a column for each year, with a column of causes that is blank for the"
        " living."
    ),
    function=causes,
    inputs=(
        COHORT,
        *MEASUREMENT,
        Column("cause", Message("Cause")),
        LAG,
        COVARIATES,
        REFERENCES,
        MODEL,
        BASELINE,
        *FOLLOW_UP,
        Column("event", Message("Event (yes or no)"), is_folded=True),
    ),
    example=Example(_SIMULATED, {**_EXAMPLE, "cause": "cause"}, simulated_cohort),
)
