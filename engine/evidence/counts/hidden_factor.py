"""How far a factor that was not measured could have moved a ratio."""

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.counts import measures, reading, wording
from engine.evidence.figures import RATIO_LABELS, usable
from engine.evidence.finding import Figure, Figures, Finding, View
from engine.evidence.number_formats import told, written
from engine.evidence.ratio_conversion import RatioKind
from engine.messages import Message, refuse
from engine.tables import Answers
from engine.tables.counts import read_counts
from engine.tables.data import Data

_COLUMNS = {
    "ratio": r"(risk|odds|hazard) ratio|rr|rapport",
    "exposed_share": r"(of the )?exposed|(des )?exposes",
    "unexposed_share": r"(of the )?unexposed|(des )?non exposes",
}
_ROUNDING = 0.0151  # of the sum of shares that were rounded to whole percents


def confounding(
    levels: Data,
    *,
    ratio: float,
    measure: RatioKind = "risk",
    lower: float | None = None,
    upper: float | None = None,
    answers: Answers | None = None,
) -> Finding:
    """A crude ratio, and its 95% interval, adjusted for a factor that the study did not measure.

    `levels` has a row for each level of that factor: its own ratio, then exposed_share and unexposed_share, the shares
    of the exposed and of the unexposed who are at that level. For an odds ratio take those among non-cases.
    """
    measure = checks.choice("measure", measure, RATIO_LABELS)
    given = reading.given_ratio(measure, ratio, lower, upper)
    with read_counts(levels, "levels", _COLUMNS, {"level": reading.LEVEL}, answers) as rows:
        reading.check_rows("levels", rows, 2)
        ratios, (low, high) = rows.numbers("ratio"), checks.RATIO_LIMITS
        rows.check("ratio", (ratios < low) | (ratios > high), Message("Enter a ratio, such as 1 or 2.5."))
        shares = [rows.amounts(key) for key in ("exposed_share", "unexposed_share")]
    exposed, unexposed = _whole(shares[0], Message("Exposed")), _whole(shares[1], Message("Unexposed"))
    bias = float(ratios @ exposed / (ratios @ unexposed))
    crude = wording.unadjusted(given)
    adjusted = measures.mapped(given, lambda x: x / bias, label=Message("{name}, adjusted", name=given.label))
    chart = Figures(wording.adjusting(crude, adjusted), given.label, (crude, adjusted), "forest")
    figure = Figure("confounding_ratio", Message("Confounding ratio"), bias, kind="ratio")
    sentence = Message(
        "Such a factor would multiply the ratio by {bias}. Adjusted for it, {before} becomes {after}.",
        bias=written(bias),
        before=written(crude.value),
        after=told(adjusted),
    )
    notes = {
        Message(
            "The factor is taken to have the same effect in the exposed and the unexposed, and its figures to be exact."
        ): True,
        Message(
            "To explain the whole ratio, a factor with two levels needs a ratio above {ratio}, and to be over {ratio} "
            "times as common in one group as in the other.",
            ratio=written(max(given.value, 1 / given.value)),
        ): given.value != 1,
        Message("For an odds ratio, the shares are those among non-cases."): measure == "odds",
        Message("For a hazard ratio, the adjustment holds only if the disease is rare."): measure == "hazard",
    }
    table = Figures(wording.ESTIMATES, wording.WITH_INTERVALS, (crude, figure, adjusted))
    return Finding(
        wording.with_chance(sentence, adjusted),
        (View(wording.RESULT, (chart, table)),),
        usable(adjusted, measure, wording.TYPED, adjusted_for=(Message("a supposed confounder"),)),
        (*rows.notes, *wording.applying(notes)),
    )


def _whole(shares: Floats, group: Message) -> Floats:
    if abs(shares.sum() - 1) > _ROUNDING:
        raise refuse(
            "levels",
            "{group}: the shares add up to {total:g}%. Make them add up to 100%; in a file, write 0.4 for 40%.",
            group=group,
            total=100 * float(shares.sum()),
        )
    return shares / shares.sum()
