"""Net survival."""

from app.pages.evidence.methods.declaring import Method
from app.pages.evidence.methods.mortality import inputs
from engine.evidence.patients import net_survival
from engine.messages import Message

METHOD = Method(
    key="net-survival",
    topic="mortality",
    question=Message("What share survive the disease itself?"),
    technique=Message("Pohar-Perme, Ederer II and Kaplan-Meier"),
    needs=Message("A row for each patient: age, sex and date at diagnosis, follow-up time, and whether they died."),
    function=net_survival,
    inputs=(inputs.COHORT, inputs.LIFE_TABLE, inputs.GROUP, *inputs.FOLLOW_UP, inputs.YEARS),
    example=inputs.example(),
)
