"""Whether rates change with the calendar or with the generation."""

from collections.abc import Iterator

from engine.calibration.incidence_trend import IncidenceDrift, drift_of
from engine.evidence.figures import chi_squared, negated
from engine.evidence.finding import Figure, Figures, Finding, View
from engine.evidence.inference import SIGNIFICANCE, chi_squared_test
from engine.evidence.number_formats import told, written
from engine.evidence.rates.estimates.age_period_cohort import Misfits, misfits
from engine.evidence.rates.findings.inputs import EVENTS_COLUMN
from engine.evidence.rates.findings.lexis_charts import MOST_LINES, Lexis, curvatures
from engine.messages import InputError, Message, Problem, refuse
from engine.tables import Answers, Inquiry, Reading
from engine.tables.data import Data, table_of
from engine.tables.incidence import IncidenceTable, incidence_in, is_header

_MODELS = Message("Age and period"), Message("Age and cohort"), Message("All three")


def age_period_cohort(table: Data, *, answers: Answers | None = None) -> Finding:
    """Fit the age-period-cohort model to rates by age and period, and compare it with the two simpler models.

    Args:
        table: A path, DataFrame or dictionary of columns: `age` and `year`, then `events` and `person_years`, or else
            `rate`. Rates alone give no test.
        answers: Replies to the questions that reading a file raised, by their keys.

    Returns:
        A finding with `drift`, the yearly change as a fraction, `period_chi_squared`, `cohort_chi_squared`, each
        model's `deviance`, and the lines `period_curvature` and `cohort_curvature`.
    """
    reading = _read(table, answers)
    lexis = Lexis(reading.settled())
    try:
        fit = drift_of(lexis.table)
        models = misfits(lexis.table, fit)
    except InputError as error:
        raise InputError(*(Problem("table", problem.message) for problem in error.problems)) from None
    is_counted = lexis.table.person_years is not None
    drift = Figure("drift", Message("Change each year"), *fit.drift, kind="share")
    tests = tuple(_tests(models)) if is_counted else ()
    sentence = Message("{trend} {cause}", trend=_trend(drift), cause=_cause(models, tests))

    summary = Figures(Message("The trend"), Message("At a given age"), (drift, *tests, *_landmarks(lexis)))
    views = (
        View(Message("Trend"), (lexis.by_year("rate_by_year", _title(drift), lexis.table.rates), summary)),
        *_other_views(lexis, fit),
        View(Message("Models"), (_compared(models, is_counted), *curvatures(lexis, fit))),
    )
    return Finding(sentence, views, notes=(*reading.notes, *_notes(lexis, fit)), warnings=_warnings(models, is_counted))


def _read(data: Data, answers: Answers | None) -> Reading[IncidenceTable]:
    with Inquiry(answers) as inquiry:
        table = table_of(data, "table", is_header, "age, year, rate", inquiry)
        if not is_header(table.names):
            raise refuse("table", "Give a column named age and one named year.")
        return inquiry.reading(incidence_in(table, inquiry, EVENTS_COLUMN))


def _other_views(lexis: Lexis, fit: IncidenceDrift) -> Iterator[View]:
    rates = lexis.table.rates
    title = Message("If the lines are parallel, periods explain the change")
    by_period = lexis.by_age("rate_by_age_and_period", title, rates)
    fitted = lexis.by_year("fitted_rate", Message("The rates as the full model fits them"), fit.fitted)
    if not lexis.has_cohorts:
        yield View(Message("By age"), (by_period, fitted))
        return
    title = Message("If the lines are parallel, generations explain the change")
    yield View(Message("By age"), (by_period, lexis.by_age_and_birth("rate_by_age_and_cohort", title, rates)))
    yield View(Message("By generation"), (lexis.by_birth("rate_by_cohort", title, rates),))
    yield View(Message("Fitted"), (fitted,))


def _tests(models: Misfits) -> Iterator[Figure]:
    """Test each effect given the other. One too coarse to bend has no test."""
    for key, label, without in (
        ("period_chi_squared", Message("Test of periods"), models.age_cohort),
        ("cohort_chi_squared", Message("Test of generations"), models.age_period),
    ):
        gain = without.beyond(models.age_period_cohort)
        if gain.freedom:
            yield chi_squared(key, label, *gain)


def _trend(drift: Figure) -> Message:
    if drift.lower > 0:
        return Message("Each year, rates rise by {change}.", change=told(drift))
    if drift.upper < 0:
        return Message("Each year, rates fall by {change}.", change=told(negated(drift)))
    return Message("Each year, rates change by {change}, which could be chance.", change=told(drift))


def _title(drift: Figure) -> Message:
    if drift.lower <= 0 <= drift.upper:
        return Message("Rates show no clear trend")
    size = written(abs(drift.value), "share")
    if drift.value > 0:
        return Message("Rates rise by {change} a year", change=size)
    return Message("Rates fall by {change} a year", change=size)


def _cause(models: Misfits, tests: tuple[Figure, ...]) -> Message:
    if not tests:
        by_period, by_cohort = (size / freedom for size, freedom in models[:2])
        if max(by_period, by_cohort) < 1e-12:
            return Message("A steady trend is enough to describe them.")
        if by_cohort < by_period:
            return Message("Generations describe them better than periods do.")
        return Message("Periods describe them better than generations do.")
    match [test.key for test in tests if test.p_value < SIGNIFICANCE]:
        case []:
            return Message("A steady trend is enough to describe them.")
        case ["period_chi_squared"]:
            return Message("Some periods depart from that trend.")
        case ["cohort_chi_squared"]:
            return Message("Some generations depart from that trend.")
    return Message("Both periods and generations depart from that trend.")


def _landmarks(lexis: Lexis) -> Iterator[Figure]:
    for index in 0, -1:
        peak, period = lexis.ages[lexis.table.rates[:, index].argmax()], str(lexis.table.periods[index])
        yield Figure("peak_age", Message("Age of the highest rate"), float(peak), kind="count", group=period)
    if lexis.has_cohorts:
        yield Figure("cohorts", Message("Generations"), len(lexis.births), kind="count")


def _compared(models: Misfits, is_counted: bool) -> Figures:
    figures = []
    for name, (size, freedom) in zip(_MODELS, models, strict=True):
        if is_counted:
            figures.append(chi_squared("deviance", Message("Deviance"), size, freedom, group=name))
        else:
            figures.append(Figure("squares", Message("Squares"), size, group=name))
        figures.append(Figure("freedom", Message("Degrees of freedom"), freedom, kind="count", group=name))
    subtitle = Message("Poisson regression") if is_counted else Message("Sum of the squared residuals of log rates")
    return Figures(Message("The lower, the closer the fit"), subtitle, tuple(figures))


def _notes(lexis: Lexis, fit: IncidenceDrift) -> Iterator[Message]:
    yield Message(
        "No data can give a steady trend to periods rather than to generations. It all goes to the yearly change: "
        "the departures from it have no mean and no slope."
    )
    yield Message("The first and last generations rest on one cell each. Do not extrapolate them.")
    yield from fit.notes[1:]  # the first gives the drift
    if not lexis.has_cohorts:
        yield Message("Age bands and periods are not all of one width, so no line can follow a generation.")
    if max(lexis.table.rates.shape) > MOST_LINES:
        yield Message("Charts draw at most six lines, evenly spaced. The models use the whole table.")


def _warnings(models: Misfits, is_counted: bool) -> tuple[Message, ...]:
    if not is_counted or chi_squared_test(*models.age_period_cohort).p_value >= SIGNIFICANCE:
        return ()
    return (
        Message(
            "Even the full model misses the rates by more than chance would. The trend's interval allows for it, but "
            "the tests find departures too readily."
        ),
    )
