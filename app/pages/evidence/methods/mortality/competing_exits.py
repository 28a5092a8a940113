"""Competing exits."""

from app.pages.evidence.methods.declaring import Choice, Column, Columns, Method, Number, Words
from app.pages.evidence.methods.mortality import inputs
from engine.evidence.patients import competing_exits
from engine.messages import Message

_WAITS = {"weibull": Message("Weibull"), "exponential": Message("Exponential")}

METHOD = Method(
    key="competing-exits",
    topic="mortality",
    question=Message("What share reach a complication first?"),
    technique=Message("Aalen-Johansen and a mixture of competing exits"),
    needs=Message(
        "A row for each patient: follow-up time, and whether it ended in death or in another exit. A life table also "
        "needs age, sex and date at diagnosis."
    ),
    function=competing_exits,
    inputs=(
        inputs.COHORT,
        inputs.OPTIONAL_LIFE_TABLE,
        Column("other_exit", Message("Had the other exit")),
        Column("exit_time", Message("Time of that exit")),
        Choice("fit_test", Message("Test the fit"), {False: Message("No"), True: Message("Yes (slow)")}),
        *inputs.FOLLOW_UP,
        Words("exit_code", Message("Or its code under Died"), is_folded=True),
        Columns("covariates", Message("Covariates"), is_folded=True),
        Choice("exit_wait", Message("Wait for the exit"), _WAITS, is_folded=True),
        Choice("death_wait", Message("Wait for death"), _WAITS, is_folded=True),
        inputs.YEARS,
        Number("replicates", Message("Cohorts drawn"), when=("fit_test", "True"), is_folded=True),
        Number("seed", Message("Seed"), when=("fit_test", "True"), is_folded=True),
    ),
    example=inputs.example(has_exits=True, other_exit="complication", covariates=["age"]),
    is_slow=lambda values: bool(values.get("fit_test")),
)
