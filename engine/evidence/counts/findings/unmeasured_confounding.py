"""How far a confounder that was not measured could have moved a ratio: external adjustment."""

from engine.arrays import Floats
from engine.evidence import checks
from engine.evidence.counts.estimates import bias_analysis
from engine.evidence.counts.findings import inputs, wording
from engine.evidence.figures import RATIO_LABELS, applying, usable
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
    """Adjust a crude ratio for a confounder that the study did not measure.

    Args:
        levels: A path, DataFrame or dictionary of columns, with a row for each of the confounder's 2 to 30 levels:
            its own `ratio`, then `exposed_share` and `unexposed_share`, the fractions of the exposed and of the
            unexposed who are at that level. For an odds ratio, take those among non-cases.
        ratio: The crude ratio of the exposure, above 0.
        measure: Its kind: "risk", "odds" or "hazard".
        lower: The lower 95% limit of the ratio. Give both limits, or neither.
        upper: Its upper 95% limit.
        answers: Replies to the questions that reading a file raised, by their keys.

    Returns:
        A finding with `crude_ratio`, `confounding_ratio`, and the adjusted ratio, such as `risk_ratio`.
    """
    measure = checks.choice("measure", measure, RATIO_LABELS)
    given = inputs.given_ratio(ratio, lower, upper)
    with read_counts(levels, "levels", _COLUMNS, {"level": inputs.LEVEL}, answers) as rows:
        inputs.check_rows("levels", rows, 2)
        ratios, (low, high) = rows.numbers("ratio"), checks.RATIO_LIMITS
        rows.check("ratio", (ratios < low) | (ratios > high), Message("Enter a ratio, such as 1 or 2.5."))
        shares = [rows.amounts(key) for key in ("exposed_share", "unexposed_share")]
    exposed, unexposed = _whole(shares[0], Message("Exposed")), _whole(shares[1], Message("Unexposed"))
    bias = bias_analysis.confounding_ratio(ratios, exposed, unexposed)
    crude, adjusted = wording.unadjusted(measure, given), wording.adjusted(measure, given.mapped(lambda x: x / bias))
    chart = Figures(wording.adjusting(crude, adjusted), RATIO_LABELS[measure], (crude, adjusted), "forest")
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
        (*rows.notes, *applying(notes)),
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
