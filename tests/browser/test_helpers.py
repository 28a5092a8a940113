"""What the other browser tests rely on."""

from tests.browser.axe import serious_violations

REMEMBERED = "[document.cookie, localStorage.length, sessionStorage.length, history.length]"


def test_a_tab_holds_nothing_of_another_visitor(profiles, address):
    def remembered(page):
        page.goto(f"{address}assets/favicon.svg")
        return page.evaluate(REMEMBERED)

    with profiles.tab(locale="en-GB") as first:
        blank = remembered(first)
        first.evaluate("document.cookie = 'a=1'; localStorage.a = sessionStorage.a = 1; history.pushState(1, '', '?a')")
        assert first.evaluate(REMEMBERED) == ["a=1", 1, 1, blank[-1] + 1]
        with profiles.tab(locale="en-GB") as meanwhile:
            assert remembered(meanwhile) == blank
    with profiles.tab(locale="en-GB") as later:
        assert later.context is first.context
        assert remembered(later) == blank


def test_each_audit_sees_the_page_as_it_is_now(profiles):
    with profiles.tab(locale="en-GB") as page:
        page.set_content("<html lang='en'><title>Plans</title><button>Save</button>")
        assert serious_violations(page) == []
        page.get_by_role("button").evaluate("button => button.replaceChildren()")
        assert [item["id"] for item in serious_violations(page)] == ["button-name"]
