"""An Evidence finding as one CSV table. What it says and rests on is in its first rows."""

from collections.abc import Sequence

from app.text.locales import in_words
from app.text.spreadsheets import as_text, csv_file, number_cell
from app.text.stamp import stamp
from engine.evidence.finding import Finding, Lines


def table_of(finding: Finding, about: Sequence[str]) -> bytes:
    table = finding.table
    labels = {name: figure.label for name, figure in finding.figures.items()}
    labels |= {(x.key, x.group): x.label for part in finding.parts if isinstance(part, Lines) for x in part.lines}
    texts = [*about, finding.sentence, *finding.warnings, *finding.notes, stamp()]
    rows = [["about", *[""] * (len(table.columns) - 1), as_text(in_words(text))] for text in texts]
    rows += [
        [key, as_text(group), *map(number_cell, figures), as_text(in_words(labels[key, group]))]
        for key, group, *figures in table.itertuples(index=False)
    ]
    return csv_file([[*table.columns, "description"], *rows])
