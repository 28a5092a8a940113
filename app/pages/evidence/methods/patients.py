"""Tools on patients' survival: mortality ratios, net survival, excess mortality, centres and competing exits."""

from dataclasses import replace
from functools import partial
from typing import Any

from app.pages.evidence.method import (
    REFERENCES,
    Choice,
    Column,
    Columns,
    Example,
    LifeTable,
    Method,
    Number,
    Numbers,
    Upload,
    Words,
)
from engine.evidence.patients import centres, competing_exits, excess_mortality, mortality_ratio, net_survival, smr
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
        {"auto": Message("Automatic"), "years": Message("Years"), "months": Message("Months"), "days": Message("Days")},
    ),
    Column("time", Message("Follow-up time"), is_folded=True),
    Column("death", Message("Died"), is_folded=True),
    Column("age", Message("Age at diagnosis"), is_folded=True),
    Column("sex", Message("Sex"), is_folded=True),
    Column("year", Message("Date of diagnosis"), is_folded=True),
    Column("entry", Message("Time of late entry"), is_folded=True),
)


def _example(*, has_exits: bool = False, **values: Any) -> Example:
    about = Message("2,000 simulated patients aged 65 to 92 in twelve hospitals, against French death rates.")
    return Example(about, {"life_table": COUNTRY, **values}, partial(simulated_patients, has_exits=has_exits))


SMR = Method(
    key="smr",
    question=Message("How many times the usual death rate?"),
    technique=Message("Standardised mortality ratio"),
    needs=Message("A row for each patient: age, sex and date at diagnosis, follow-up time, and whether they died."),
    function=smr,
    inputs=(COHORT, LIFE_TABLE, GROUP, *FOLLOW_UP),
    example=_example(),
)

NET_SURVIVAL = Method(
    key="net-survival",
    question=Message("What share survive the disease itself?"),
    technique=Message("Pohar-Perme, Ederer II and Kaplan-Meier"),
    needs=Message("A row for each patient: age, sex and date at diagnosis, follow-up time, and whether they died."),
    function=net_survival,
    inputs=(COHORT, LIFE_TABLE, GROUP, *FOLLOW_UP, YEARS),
    example=_example(),
)

MORTALITY_RATIO = Method(
    key="mortality-ratio",
    question=Message("Who is most at risk, and for how long?"),
    technique=Message("Weibull, Andersen and Cox models"),
    needs=Message(
        "A row for each patient: follow-up time, whether they died, and any covariates. A life table also needs age, "
        "sex and date at diagnosis."
    ),
    function=mortality_ratio,
    inputs=(
        COHORT,
        OPTIONAL_LIFE_TABLE,
        COVARIATES,
        REFERENCES,
        MODEL,
        *FOLLOW_UP,
        Choice(
            "ties",
            Message("Tied deaths"),
            {"breslow": Message("Breslow"), "efron": Message("Efron")},
            when=("model", "cox"),
            is_folded=True,
        ),
    ),
    example=_example(covariates=["smoker", "age", "sex"]),
)

EXCESS_MORTALITY = Method(
    key="excess-mortality",
    question=Message("How many extra deaths a year?"),
    technique=Message("Estève and Hakulinen-Tenkanen models"),
    needs=Message(
        "A row for each patient: age, sex and date at diagnosis, follow-up time, whether they died, and any covariates."
    ),
    function=excess_mortality,
    inputs=(
        COHORT,
        LIFE_TABLE,
        COVARIATES,
        REFERENCES,
        Choice(
            "model",
            Message("Model"),
            {"esteve": Message("Estève"), "hakulinen-tenkanen": Message("Hakulinen-Tenkanen")},
        ),
        *FOLLOW_UP,
        Numbers("bands", Message("Cut at years"), is_folded=True),
        Number("until", Message("Stop at year"), is_folded=True),
    ),
    example=_example(covariates=["smoker", "age", "sex"]),
)

CENTRES = Method(
    key="centres",
    question=Message("Do hospitals or regions differ?"),
    technique=Message("Shared gamma frailty"),
    needs=Message(
        "A row for each patient: centre, follow-up time, whether they died, and any covariates. A life table also "
        "needs age, sex and date at diagnosis."
    ),
    function=centres,
    inputs=(
        COHORT,
        OPTIONAL_LIFE_TABLE,
        COVARIATES,
        REFERENCES,
        MODEL,
        Column("centre", Message("Centre")),
        *FOLLOW_UP,
    ),
    example=_example(centre="centre", covariates=["smoker", "age"]),
)

_WAITS = {"weibull": Message("Weibull"), "exponential": Message("Exponential")}

COMPETING_EXITS = Method(
    key="competing-exits",
    question=Message("What share reach a complication first?"),
    technique=Message("Aalen-Johansen and a mixture of competing exits"),
    needs=Message(
        "A row for each patient: follow-up time, and whether it ended in death or in another exit. A life table also "
        "needs age, sex and date at diagnosis."
    ),
    function=competing_exits,
    inputs=(
        COHORT,
        OPTIONAL_LIFE_TABLE,
        Column("other_exit", Message("Had the other exit")),
        Column("exit_time", Message("Time of that exit")),
        Choice("fit_test", Message("Test the fit"), {False: Message("No"), True: Message("Yes (slow)")}),
        *FOLLOW_UP,
        Words("exit_code", Message("Or its code under Died"), is_folded=True),
        Columns("covariates", Message("Covariates"), is_folded=True),
        replace(REFERENCES, is_folded=True),
        Choice("exit_wait", Message("Wait for the exit"), _WAITS, is_folded=True),
        Choice("death_wait", Message("Wait for death"), _WAITS, is_folded=True),
        YEARS,
        Number("replicates", Message("Cohorts drawn"), when=("fit_test", "True"), is_folded=True),
        Number("seed", Message("Seed"), when=("fit_test", "True"), is_folded=True),
    ),
    example=_example(has_exits=True, other_exit="complication", covariates=["age"]),
    is_slow=lambda values: bool(values.get("fit_test")),
)
