"""Each case against one control."""

from app.pages.evidence.methods.declaring import Cells, Example, Method
from engine.evidence.counts import matched_pairs
from engine.messages import Message

METHOD = Method(
    key="matched-pairs",
    topic="exposure",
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
