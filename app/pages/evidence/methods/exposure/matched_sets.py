"""Each case against several controls."""

from app.pages.evidence.methods.declaring import Example, Grid, Method
from engine.evidence.counts import matched_sets
from engine.messages import Message

METHOD = Method(
    key="matched-sets",
    topic="exposure",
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
