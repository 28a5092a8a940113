from typing import get_args

from app.pages.dialogs.meeting import terms_of
from app.pages.explore.views import VIEWS
from app.state.view import Tab
from app.text.wording import INDICATORS
from tests.app.meeting import three_policies


def test_every_view_figure_and_row_has_a_definition(frame):
    keys, link = {*VIEWS, *INDICATORS, "policy", "trend"}, three_policies().link
    answers = [frame(("view.show", view)) for view in ("cases", "care_cost")]
    answers += [frame(("go_to", "compare"), ("view.compare.show", tab), link=link) for tab in get_args(Tab)]
    for answer in answers:
        keys.update(*answer["terms"].values(), *(x.get("table", {}).get("terms") or () for x in answer["charts"]))
    assert [key for key in keys if not terms_of([key])] == []
