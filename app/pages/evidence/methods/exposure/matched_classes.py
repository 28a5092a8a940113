"""Matched pairs, for an exposure with several classes."""

from app.pages.evidence.methods.declaring import Example, Grid, Method, Words
from engine.evidence.counts import matched_classes
from engine.messages import Message

_GROUPS = ["O", "A", "B", "AB"]

METHOD = Method(
    key="matched-classes",
    topic="exposure",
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
