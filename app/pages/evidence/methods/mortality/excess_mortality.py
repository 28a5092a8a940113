"""Models of excess mortality."""

from app.pages.evidence.methods.declaring import Choice, Method, Number, Numbers
from app.pages.evidence.methods.mortality import inputs
from engine.evidence.patients import excess_mortality
from engine.messages import Message

METHOD = Method(
    key="excess-mortality",
    topic="mortality",
    question=Message("How many extra deaths a year?"),
    technique=Message("Estève and Hakulinen-Tenkanen models"),
    needs=Message(
        "A row for each patient: age, sex and date at diagnosis, follow-up time, whether they died, and any covariates."
    ),
    function=excess_mortality,
    inputs=(
        inputs.COHORT,
        inputs.LIFE_TABLE,
        inputs.COVARIATES,
        Choice(
            "model",
            Message("Model"),
            {"esteve": Message("Estève"), "hakulinen-tenkanen": Message("Hakulinen-Tenkanen")},
        ),
        *inputs.FOLLOW_UP,
        Numbers("bands", Message("Cut at years"), is_folded=True),
        Number("until", Message("Stop at year"), is_folded=True),
    ),
    example=inputs.example(covariates=["smoker", "age", "sex"]),
)
