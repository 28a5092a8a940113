"""How far a factor that was not measured could have moved a ratio."""

from app.pages.evidence.methods.declaring import Example, Grid, Method, Number
from app.pages.evidence.methods.exposure.inputs import INTERVAL, MEASURE
from engine.evidence.counts import confounding
from engine.messages import Message

METHOD = Method(
    key="confounding",
    topic="exposure",
    question=Message("Could a missed factor explain it?"),
    technique=Message("Confounding ratio"),
    needs=Message("A crude ratio. For each level of the missed factor: its own ratio, and its share of each group."),
    function=confounding,
    inputs=(
        MEASURE,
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
