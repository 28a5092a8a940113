"""Models of the mortality ratio."""

from app.pages.evidence.methods.declaring import Choice, Method
from app.pages.evidence.methods.mortality import inputs
from engine.evidence.patients import mortality_ratio
from engine.messages import Message

METHOD = Method(
    key="mortality-ratio",
    topic="mortality",
    question=Message("Who is most at risk, and for how long?"),
    technique=Message("Weibull, Andersen and Cox models"),
    needs=Message(
        "A row for each patient: follow-up time, whether they died, and any covariates. A life table also needs age, "
        "sex and date at diagnosis."
    ),
    function=mortality_ratio,
    inputs=(
        inputs.COHORT,
        inputs.OPTIONAL_LIFE_TABLE,
        inputs.COVARIATES,
        inputs.MODEL,
        *inputs.FOLLOW_UP,
        Choice(
            "ties",
            Message("Tied deaths"),
            {"breslow": Message("Breslow"), "efron": Message("Efron")},
            when=("model", "cox"),
            is_folded=True,
        ),
    ),
    example=inputs.example(covariates=["smoker", "age", "sex"]),
)
