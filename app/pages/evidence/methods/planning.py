"""Tools that plan a study: sample size, power, detectable effect, and matching against adjustment."""

from app.pages.evidence.method import Choice, Example, Method, Number
from engine.evidence import detectable_effect, match_or_adjust, power, sample_size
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
WANTED_POWER = Number("power", Message("Power"), is_share=True)
TEST = (
    Number("significance", Message("Significance level"), is_share=True, is_folded=True),
    Choice("sides", Message("Test"), {2: Message("Two-sided"), 1: Message("One-sided")}, is_folded=True),
)
_ONE_SIDED = Message("A planned case-control study, with a one-sided test (Lellouch et al., 1988).")
_STUDY = {"design": "case_control", "ratio": 2, "exposed_share": 0.3, "sides": 1}

SAMPLE_SIZE = Method(
    key="sample-size",
    question=Message("How many people are needed?"),
    technique=Message("Sample size"),
    needs=Message("The smallest ratio that matters, and how common the exposure or the disease is."),
    function=sample_size,
    inputs=(
        DESIGN,
        RATIO,
        *BASELINES,
        WANTED_POWER,
        Number("controls_per_case", Message("Controls per case"), when=CASE_CONTROL),
        Number("unexposed_per_exposed", Message("Unexposed per exposed"), when=COHORTS),
        *TEST,
    ),
    example=Example(_ONE_SIDED, _STUDY | {"controls_per_case": 1, "power": 0.9}),
)

POWER = Method(
    key="power",
    question=Message("Would this study find the effect?"),
    technique=Message("Power"),
    needs=Message("The study's size, the ratio to detect, and how common the exposure or the disease is."),
    function=power,
    inputs=(DESIGN, RATIO, *BASELINES, *SIZES, *TEST),
    example=Example(_ONE_SIDED, _STUDY | {"cases": 50, "controls": 50}),
)

DETECTABLE_EFFECT = Method(
    key="detectable-effect",
    question=Message("How small an effect could it find?"),
    technique=Message("Detectable effect"),
    needs=Message("The study's size, and how common the exposure or the disease is."),
    function=detectable_effect,
    inputs=(DESIGN, *BASELINES, WANTED_POWER, *SIZES, *TEST),
    example=Example(
        Message("A planned case-control study (Lellouch et al., 1988)."),
        {"design": "case_control", "exposed_share": 0.25, "cases": 50, "controls": 50, "power": 0.8},
    ),
)

MATCH_OR_ADJUST = Method(
    key="match-or-adjust",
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
