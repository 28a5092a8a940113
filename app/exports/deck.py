"""A PowerPoint deck: the finding, a slide for each chart and table, then the assumptions, sources and limits."""

import io

from pptx.util import Inches

from app.charts.chart import Card, Listing, Table
from app.charts.marks import Lines
from app.charts.palette import ACCENT, MUTED, OPTIONS
from app.exports.report import Report, kind_of
from app.exports.slide_charts import add_chart
from app.exports.slides import BODY, INNER, MARGIN, Deck, add_text, lines_in
from app.text.limitations import LIMITS
from app.text.locales import _
from app.text.user_text import for_office

_CAUTION = "#7a4b00"


def write(report: Report) -> bytes:
    deck, file = Deck(report), io.BytesIO()
    _finding(deck, report)
    for card in report.cards:
        _card(deck, card)
    _particulars(deck, report)
    deck.presentation.save(file)
    return file.getvalue()


def _finding(deck: Deck, report: Report) -> None:
    slide = deck.slide(report.title, report.subject)
    size = next((size for size in (28, 24) if lines_in(report.headline, INNER, size) <= 3), 20)
    add_text(slide, report.headline, (MARGIN, Inches(1.85), INNER, Inches(2)), size, is_bold=True)
    top, width = Inches(4.1), INNER // 4
    for index, figure in enumerate(report.key_figures):
        left = MARGIN + index * width
        add_text(slide, figure.label, (left, top, width, Inches(0.4)), 13, MUTED)
        add_text(slide, figure.value, (left, top + Inches(0.38), width, Inches(0.6)), 30, is_bold=True)
        add_text(slide, figure.change, (left, top + Inches(0.95), width, Inches(0.4)), 18, ACCENT, is_bold=True)
        small_print = f"{figure.detail}\n{figure.interval}"
        add_text(slide, small_print, (left, top + Inches(1.35), width, Inches(0.6)), 12, MUTED)
    for index, option in enumerate(report.comparison.options if report.of_pins else ()):
        box = (MARGIN + index % 2 * INNER // 2, top + index // 2 * Inches(0.62), INNER // 2, Inches(0.6))
        add_text(slide, f"● {option.name}", box, 16, OPTIONS[option.position], is_bold=True)
    if report.caveats:
        add_text(slide, " ".join(report.caveats), (MARGIN, Inches(6.15), INNER, Inches(0.65)), 13, _CAUTION)
    slide.notes_slide.notes_text_frame.text = report.link


def _card(deck: Deck, card: Card) -> None:
    if isinstance(card, Listing):
        columns = len(card.table.header) - 1
        deck.tables(card.title, card.subtitle, card.table, [1.3, *[1] * columns], size=16 if columns <= 3 else 13)
        return
    lines = [line for mark in card.plot.marks if isinstance(mark, Lines) for line in mark.lines]
    has_bands = any(line.has_band and line.series.lower is not None for line in lines)
    subtitle = card.subtitle + (" · " + _("dashed: 95% intervals")) * has_bands
    frame = add_chart(deck.slide(card.title, subtitle).shapes, card.plot, BODY)
    frame._element.xpath("p:nvGraphicFramePr/p:cNvPr")[0].set("descr", for_office(card.title))  # for screen readers


def _particulars(deck: Deck, report: Report) -> None:
    assumptions = [
        [x.section, x.label + f" ({names})" * bool(names), x.value, report.citation(x)]
        for x, names in report.assumptions
    ]
    header = [_("Topic"), _("Setting"), _("Value"), _("Source")]
    deck.tables(_("Assumptions"), "", Table(header, assumptions, "words"), [2.6, 4.2, 5.2, 0.8], 12)
    sources = [[str(number), kind_of(x), _(x.text)] for number, x in enumerate(report.sources, 1)]
    deck.tables(_("Sources"), "", Table(["", _("Basis"), _("Source")], sources, "words"), [0.5, 1.3, 11], 12)
    limits = [[_(claim), _(reason)] for claim, reason in LIMITS.items()] + [[_("Note"), x] for x in report.notes]
    deck.tables(_("What it cannot tell you"), "", Table([_("Limit"), ""], limits, "words"), [1, 2.6], 14)
