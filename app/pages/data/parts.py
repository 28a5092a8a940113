"""What the Data page's tools share."""

from dash.development.base_component import Component

from app.pages.components import inputs
from app.pages.tool import Submission
from app.text.locales import _
from engine.messages import Message, refuse

_LONGEST_SOURCE = 500


def naming() -> list[Component]:
    labels = {"name": _("Name"), "source": _("Source, as it should be cited")}
    return [inputs.placed(inputs.words_spec(name, label, is_quiet=True)) for name, label in labels.items()]


def cited(submission: Submission, origin: Message) -> Message:
    """The analyst's citation, if there is one, and what the data were made from."""
    source = " ".join(submission.text("source").split())
    if len(source) > _LONGEST_SOURCE:
        raise refuse("", "The source is too long. Use at most {limit} characters.", limit=_LONGEST_SOURCE)
    return Message("{source}. {origin}", source=source.rstrip("."), origin=origin) if source else origin
