"""The inputs that describe a planned study."""

from app.pages.evidence.methods.declaring import Choice, Number
from engine.messages import Message

COHORTS = ("design", "cohort", "person_years")
CASE_CONTROL = ("design", "case_control")

DESIGN = Choice(
    "design",
    Message("Design"),
    {
        "case_control": Message("Case-control"),
        "pairs": Message("Matched pairs"),
        "cohort": Message("Cohort, in people"),
        "person_years": Message("Cohort, in person-years"),
    },
)
RATIO = Number("ratio", Message("Ratio to detect"))
BASELINES = (
    Number("exposed_share", Message("Controls exposed"), is_share=True, when=(*CASE_CONTROL, "pairs")),
    Number("baseline_risk", Message("Risk if unexposed"), is_share=True, when=("design", "cohort")),
    Number("baseline_rate", Message("Yearly rate, unexposed"), is_share=True, when=("design", "person_years")),
)
SIZES = (
    Number("cases", Message("Cases"), when=CASE_CONTROL),
    Number("controls", Message("Controls"), when=CASE_CONTROL),
    Number("exposed", Message("Exposed"), when=COHORTS),
    Number("unexposed", Message("Unexposed"), when=COHORTS),
    Number("pairs", Message("Pairs"), when=("design", "pairs")),
)
POWER = Number("power", Message("Power"), is_share=True)
TEST = (
    Number("significance", Message("Significance level"), is_share=True, is_folded=True),
    Choice("sides", Message("Test"), {2: Message("Two-sided"), 1: Message("One-sided")}, is_folded=True),
)
