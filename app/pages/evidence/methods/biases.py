"""Tools that quantify a bias: confounding, selection and misclassification."""

from app.pages.evidence.method import Cells, Choice, Example, Grid, Method, Number
from app.pages.evidence.methods.counts import DESIGN, INTERVAL, OUTCOMES, RATIO_KIND, STRATA, TABLE
from engine.evidence import confounding, misclassification, selection_bias
from engine.messages import Message

DIRECTION = Choice("direction", Message("The counts are"), {"correct": Message("Observed"), "apply": Message("True")})

CONFOUNDING = Method(
    key="confounding",
    question=Message("Could a missed factor explain it?"),
    technique=Message("Confounding ratio"),
    needs=Message("A crude ratio. For each level of the missed factor: its own ratio, and its share of each group."),
    function=confounding,
    inputs=(
        RATIO_KIND,
        Number("ratio", Message("Crude ratio")),
        *INTERVAL,
        Grid(
            "levels",
            Message("The levels of the missed factor"),
            {
                "level": Message("Level"),
                "ratio": Message("Ratio"),
                "exposed_share": Message("Of the exposed"),
                "unexposed_share": Message("Of the unexposed"),
            },
            texts=("level",),
            shares=("exposed_share", "unexposed_share"),
        ),
    ),
    example=Example(
        Message("Age as a confounder between social class and heart attacks. After Lellouch et al. (1988)."),
        {
            "ratio": 1.1,
            "levels": {
                "level": [Message("Younger"), Message("Older")],
                "ratio": [1, 2.1],
                "exposed_share": [0.4, 0.6],
                "unexposed_share": [0.7, 0.3],
            },
        },
    ),
)

SELECTION = Method(
    key="selection",
    question=Message("Could the way people were recruited explain it?"),
    technique=Message("Selection bias"),
    needs=Message("A 2×2 table, and the share of each of its four groups that entered the study."),
    function=selection_bias,
    inputs=(
        TABLE,
        Cells(
            "selected",
            Message("Share who entered the study"),
            OUTCOMES,
            {
                Message("Exposed"): ("exposed_cases_selected", "exposed_non_cases_selected"),
                Message("Unexposed"): ("unexposed_cases_selected", "unexposed_non_cases_selected"),
            },
            is_share=True,
        ),
        DESIGN,
        DIRECTION,
    ),
    example=Example(
        Message(
            "Berkson's bias: recruiting in hospital makes up an association. An illustration in Lellouch et al. (1988)."
        ),
        {
            "exposed_cases": 1000,
            "exposed_non_cases": 900,
            "unexposed_cases": 9000,
            "unexposed_non_cases": 8100,
            "exposed_cases_selected": 0.20865,
            "exposed_non_cases_selected": 0.32,
            "unexposed_cases_selected": 0.069,
            "unexposed_non_cases_selected": 0.2,
            "design": "case-control",
            "direction": "apply",
        },
    ),
)

MISCLASSIFICATION = Method(
    key="misclassification",
    question=Message("What if some people were wrongly classed?"),
    technique=Message("Misclassification"),
    needs=Message(
        "A row of four counts, or one for each stratum; and the sensitivity and specificity of what has errors."
    ),
    function=misclassification,
    inputs=(
        STRATA,
        Cells(
            "accuracy",
            Message("Accuracy (blank is 100)"),
            (Message("Sensitivity"), Message("Specificity")),
            {
                Message("Exposure"): ("exposure_sensitivity", "exposure_specificity"),
                Message("Disease"): ("disease_sensitivity", "disease_specificity"),
                Message("Confounder"): ("confounder_sensitivity", "confounder_specificity"),
            },
            is_share=True,
        ),
        DESIGN,
        DIRECTION,
    ),
    example=Example(
        Message(
            "Errors on the exposure hide a difference between two strata. An illustration in Lellouch et al. (1988)."
        ),
        {
            "strata": {
                "stratum": ["A", "B"],
                "exposed_cases": [78, 56],
                "exposed_non_cases": [84, 64],
                "unexposed_cases": [107, 189],
                "unexposed_non_cases": [196, 366],
            },
            "exposure_sensitivity": 0.8,
            "exposure_specificity": 0.9,
            "design": "case-control",
        },
    ),
)
