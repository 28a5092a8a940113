"""Sex, from a column of labels or codes, or from the user."""

import re
from collections.abc import Sequence

from engine.messages import Message
from engine.tables.labels import SexLabel, sex_in, sex_label
from engine.tables.questions import Inquiry, Question
from engine.tables.table import Table

SEX_NAMES: dict[SexLabel, Message] = {"female": Message("Women"), "male": Message("Men"), "both": Message("Both sexes")}


def read_sexes(table: Table, column: int, inquiry: Inquiry) -> list[SexLabel]:
    """Read the sex of each row from a column of labels, or of two codes."""
    texts = table.texts(column)
    codes = [text for text in dict.fromkeys(texts) if re.fullmatch(r"\d", text)][:2]
    coded: dict[str, SexLabel] = {}
    if codes and not any(sex_label(text) in ("female", "male") for text in set(texts)):
        choices = sorted(codes if len(codes) == 2 else {*codes, "0", "1", "2"})
        question = Question(
            "female_code",
            table.place(table.rows[texts.index(codes[0])], column),
            Message("Sex is written as a code. Which code is female?"),
            {code: code for code in choices},
            guess=choices[-1],
        )
        female = inquiry.ask(question)
        coded = {code: "female" if code == female else "male" for code in codes}
        table.note(inquiry, Message("Sex code {code} is read as female.", code=female))
    return table.labels(column, lambda text: coded.get(text) or sex_label(text), Message("Write female or male."))


def sex_of_table(table: Table, choices: Sequence[SexLabel], inquiry: Inquiry) -> SexLabel:
    """Read a whole table's sex from its captions, or else ask, with the first choice as the guess."""
    sex = sex_in(table.captions)
    if sex is None:
        text = Message("The table does not say which sex it describes. Which is it?")
        names: dict[str, str] = {choice: SEX_NAMES[choice] for choice in choices}
        answer = inquiry.ask(Question("sex", table.sheet.place, text, names, guess=choices[0]))
        sex = next(choice for choice in choices if choice == answer)
    table.note(inquiry, Message("The table describes: {people}.", people=SEX_NAMES[sex]))
    return sex
