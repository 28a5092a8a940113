"""Tools on the counts of a matched case-control study: pairs, pairs with several classes, and sets."""

from app.pages.evidence.method import Cells, Example, Grid, Method, Words
from engine.evidence import matched_classes, matched_pairs, matched_sets
from engine.messages import Message

MATCHED_PAIRS = Method(
    key="matched-pairs",
    question=Message("Are cases more exposed than their paired controls?"),
    technique=Message("Matched pairs and McNemar's test"),
    needs=Message("Four numbers of pairs, by whether the case and the control were exposed."),
    function=matched_pairs,
    inputs=(
        Cells(
            "pairs",
            Message("Numbers of pairs"),
            (Message("Control exposed"), Message("Control unexposed")),
            {
                Message("Case exposed"): ("both_exposed", "only_case_exposed"),
                Message("Case unexposed"): ("only_control_exposed", "neither_exposed"),
            },
        ),
    ),
    example=Example(
        Message("Breast cancer and childlessness, in 1,032 pairs. Lellouch et al. (1988)."),
        {"both_exposed": 25, "only_case_exposed": 178, "only_control_exposed": 102, "neither_exposed": 727},
    ),
)

_GROUPS = ["O", "A", "B", "AB"]

MATCHED_CLASSES = Method(
    key="matched-classes",
    question=Message("In pairs, which class of exposure is riskiest?"),
    technique=Message("Matched pairs with several classes"),
    needs=Message("The number of pairs for each class of the case and each class of the control."),
    function=matched_classes,
    inputs=(
        Grid(
            "pairs",
            Message("Numbers of pairs"),
            {"case": Message("Case"), "control": Message("Control"), "pairs": Message("Pairs")},
            texts=("case", "control"),
        ),
        Words("reference", Message("Reference class")),
    ),
    example=Example(
        Message("Blood groups in invented pairs. An illustration in Lellouch et al. (1988)."),
        {
            "pairs": {
                "case": [group for group in _GROUPS for _control in _GROUPS],
                "control": _GROUPS * len(_GROUPS),
                "pairs": [64, 18, 8, 3, 66, 74, 14, 6, 4, 2, 4, 2, 12, 10, 12, 2],
            }
        },
    ),
)

MATCHED_SETS = Method(
    key="matched-sets",
    question=Message("What if each case has several controls?"),
    technique=Message("Matched sets"),
    needs=Message(
        "For each number of controls, and of exposed controls: how many sets have an exposed case, and how many not."
    ),
    function=matched_sets,
    inputs=(
        Grid(
            "sets",
            Message("Numbers of sets"),
            {
                "controls": Message("Controls per case"),
                "exposed_controls": Message("Controls exposed"),
                "case_exposed": Message("Case exposed"),
                "case_unexposed": Message("Case unexposed"),
            },
        ),
    ),
    example=Example(
        Message("Sixty-three sets of a case and four controls. Lellouch et al. (1988)."),
        {
            "sets": {
                "controls": [4] * 5,
                "exposed_controls": [0, 1, 2, 3, 4],
                "case_exposed": [3, 17, 16, 15, 5],
                "case_unexposed": [0, 4, 1, 1, 1],
            }
        },
    ),
)
