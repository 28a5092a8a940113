"""`match-or-adjust`"""

from app.pages.evidence.methods.declaring import Choice, Example, Method, Number
from engine.evidence.planning import match_or_adjust
from engine.messages import Message

METHOD = Method(
    key="match-or-adjust",
    topic="study",
    question=Message("Is matching worth it?"),
    technique=Message("Efficiency of matching against adjustment"),
    needs=Message(
        "The ratios that you expect for the exposure and for a confounder, and how common each is in the cohort or "
        "among controls."
    ),
    function=match_or_adjust,
    inputs=(
        Choice("design", Message("Design"), {"case_control": Message("Case-control"), "cohort": Message("Cohort")}),
        Number("ratio", Message("Exposure's ratio")),
        Number("confounder_ratio", Message("Confounder's ratio")),
        Number("confounder_in_exposed", Message("Confounder, if exposed"), is_share=True),
        Number("confounder_in_unexposed", Message("Confounder, if not"), is_share=True),
        Number("exposed_share", Message("Share exposed"), is_share=True),
        Number("baseline_risk", Message("Risk with neither"), is_share=True, when=("design", "cohort")),
    ),
    example=Example(
        Message("A planned case-control study (Lellouch et al., 1988)."),
        {
            "design": "case_control",
            "ratio": 2,
            "confounder_ratio": 5,
            "exposed_share": 0.1,
            "confounder_in_exposed": 0.4,
            "confounder_in_unexposed": 0.2,
        },
    ),
)
