"""The inputs and the example that these tools share."""

from functools import partial
from typing import Any

from app.pages.evidence.methods.declaring import Choice, Column, Columns, Example, LifeTable, Numbers, Upload
from engine.evidence.patients.simulation import COUNTRY, simulated_patients
from engine.messages import Message

COHORT = Upload("cohort", Message("Patients, one to a row"))
LIFE_TABLE = LifeTable("life_table", Message("Life table"))
OPTIONAL_LIFE_TABLE = LifeTable("life_table", Message("Life table, if any"))
COVARIATES = Columns("covariates", Message("Covariates"))
GROUP = Column("group", Message("Compare by"), is_guessed=False)
YEARS = Numbers("years", Message("Years to report"), is_folded=True)
MODEL = Choice(
    "model",
    Message("Change with time"),
    {
        "weibull": Message("Steady (Weibull)"),
        "exponential": Message("None (exponential)"),
        "cox": Message("Any shape (Andersen, Cox)"),
    },
)
FOLLOW_UP = (
    Choice(
        "time_unit",
        Message("Unit of time"),
        {
            "auto": Message("Automatic"),
            "years": Message("Years"),
            "months": Message("Months"),
            "days": Message("Days"),
        },
    ),
    Column("time", Message("Follow-up time"), is_folded=True),
    Column("death", Message("Died"), is_folded=True),
    Column("age", Message("Age at diagnosis"), is_folded=True),
    Column("sex", Message("Sex"), is_folded=True),
    Column("year", Message("Date of diagnosis"), is_folded=True),
    Column("entry", Message("Time of late entry"), is_folded=True),
)


def example(*, has_exits: bool = False, **values: Any) -> Example:
    about = Message("2,000 simulated patients aged 65 to 92 in twelve hospitals, against French death rates.")
    return Example(about, {"life_table": COUNTRY, **values}, partial(simulated_patients, has_exits=has_exits))
