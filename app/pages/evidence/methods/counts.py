"""Tools on tables of counts: 2×2, graded and stratified tables, interaction, and what follows from a ratio."""

from app.pages.evidence.method import Cells, Choice, Example, Grid, Method, Number, Numbers, Words
from engine.evidence import (
    attributable_fraction,
    convert_ratio,
    graded_exposure,
    interaction,
    stratified,
    two_by_two,
)
from engine.evidence.figures import RATIO_LABELS
from engine.messages import Message

OUTCOMES = (Message("Cases"), Message("Non-cases"))
DESIGN = Choice("design", Message("Study"), {"cohort": Message("Cohort"), "case-control": Message("Case-control")})
TABLE = Cells(
    "table",
    Message("Numbers of people"),
    OUTCOMES,
    {
        Message("Exposed"): ("exposed_cases", "exposed_non_cases"),
        Message("Unexposed"): ("unexposed_cases", "unexposed_non_cases"),
    },
)
STRATA = Grid(
    "strata",
    Message("Cases, and others (or controls), by stratum"),
    {
        "stratum": Message("Stratum"),
        "exposed_cases": Message("Cases exposed"),
        "exposed_non_cases": Message("Others exposed"),
        "unexposed_cases": Message("Cases not exposed"),
        "unexposed_non_cases": Message("Others not exposed"),
    },
    texts=("stratum",),
)
SCORES = Numbers("scores", Message("Scores for the trend"), is_folded=True)
RATIO_KIND = Choice("measure", Message("Measure"), RATIO_LABELS)
INTERVAL = (Number("lower", Message("Lower 95% limit")), Number("upper", Message("Upper 95% limit")))
_WORKED_OUT = Message("Small-for-date births and drinking, worked out from the counts in Lellouch et al. (1988).")

TWO_BY_TWO = Method(
    key="two-by-two",
    question=Message("Do the exposed fall ill more often?"),
    technique=Message("2×2 table"),
    needs=Message("Four counts: cases and non-cases (or controls), among the exposed and the unexposed."),
    function=two_by_two,
    inputs=(TABLE, DESIGN),
    example=Example(
        Message("Small-for-date births, by whether the mother drank over 40 cl of wine a day. Lellouch et al. (1988)."),
        {"exposed_cases": 20, "exposed_non_cases": 392, "unexposed_cases": 189, "unexposed_non_cases": 7372},
    ),
)

CONVERT = Method(
    key="convert",
    question=Message("How do I use a published ratio?"),
    technique=Message("Odds, risk and hazard ratios"),
    needs=Message(
        "The ratio, its 95% interval if it has one, and the share of the unexposed who fell ill over the study."
    ),
    function=convert_ratio,
    inputs=(
        RATIO_KIND,
        Number("ratio", Message("Ratio")),
        *INTERVAL,
        Number("baseline_risk", Message("Unexposed risk"), is_share=True),
        Words("source", Message("Source")),
    ),
    example=Example(_WORKED_OUT, {"ratio": 1.99, "lower": 1.24, "upper": 3.19, "baseline_risk": 0.025}),
)

GRADED = Method(
    key="graded",
    question=Message("Does the risk rise with the dose?"),
    technique=Message("Graded table and test of trend"),
    needs=Message("Cases and non-cases (or controls) at each level of exposure, in order of dose."),
    function=graded_exposure,
    inputs=(
        Grid(
            "levels",
            Message("Numbers of people at each level"),
            {"level": Message("Level"), "cases": Message("Cases"), "non_cases": Message("Non-cases")},
            texts=("level",),
        ),
        DESIGN,
        Words("reference", Message("Reference level")),
        SCORES,
    ),
    example=Example(
        Message("Small-for-date births, over five rising levels of drinking. Lellouch et al. (1988)."),
        {
            "levels": {
                "level": [Message("Level {number}", number=number) for number in range(1, 6)],
                "cases": [95, 63, 32, 13, 7],
                "non_cases": [3853, 2465, 1136, 315, 81],
            }
        },
    ),
)

STRATIFIED = Method(
    key="stratified",
    question=Message("Does it hold within age groups, or other strata?"),
    technique=Message("Mantel-Haenszel, homogeneity and trend"),
    needs=Message("A row of four counts for each stratum: cases and non-cases (or controls), exposed and unexposed."),
    function=stratified,
    inputs=(STRATA, DESIGN, Words("adjusted_for", Message("Strata of")), SCORES),
    example=Example(
        Message("Small-for-date births and drinking, in non-smokers and in smokers. Lellouch et al. (1988)."),
        {
            "strata": {
                "stratum": [Message("Non-smokers"), Message("Smokers")],
                "exposed_cases": [16, 4],
                "exposed_non_cases": [316, 76],
                "unexposed_cases": [154, 35],
                "unexposed_non_cases": [6544, 828],
            }
        },
    ),
)

INTERACTION = Method(
    key="interaction",
    question=Message("Are two factors worse together?"),
    technique=Message("Additive and multiplicative interaction"),
    needs=Message("Cases and non-cases (or controls) with neither factor, with each alone, and with both."),
    function=interaction,
    inputs=(
        Cells(
            "table",
            Message("Numbers of people"),
            OUTCOMES,
            {
                Message("Neither"): ("neither_cases", "neither_non_cases"),
                Message("First only"): ("first_cases", "first_non_cases"),
                Message("Second only"): ("second_cases", "second_non_cases"),
                Message("Both factors"): ("both_cases", "both_non_cases"),
            },
        ),
        DESIGN,
    ),
    example=Example(
        Message(
            "Oral cancer, with smoking as the first factor and heavy drinking as the second. Lellouch et al. (1988)."
        ),
        {
            "neither_cases": 21,
            "neither_non_cases": 77,
            "first_cases": 220,
            "first_non_cases": 263,
            "second_cases": 5,
            "second_non_cases": 8,
            "both_cases": 237,
            "both_non_cases": 99,
            "design": "case-control",
        },
    ),
)

ATTRIBUTABLE = Method(
    key="attributable",
    question=Message("What share of cases does it cause?"),
    technique=Message("Attributable fraction"),
    needs=Message("A risk ratio, and the share exposed. For an adjusted ratio, give that share among cases."),
    function=attributable_fraction,
    inputs=(
        Number("risk_ratio", Message("Risk ratio")),
        Number("exposed_share", Message("Exposed"), is_share=True),
        *INTERVAL,
        Choice("among", Message("Share exposed among"), {"population": Message("Everyone"), "cases": Message("Cases")}),
    ),
    example=Example(_WORKED_OUT, {"risk_ratio": 1.94, "lower": 1.24, "upper": 3.05, "exposed_share": 0.052}),
)
