"""The accessibility audit."""

from axe_playwright_python.base import AXE_SCRIPT

# Only the violations leave the browser: the whole report is large, and slow to carry over.
_AUDIT = "async () => (await axe.run({ resultTypes: ['violations'] })).violations"


def serious_violations(page):
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    return [item for item in page.evaluate(_AUDIT) if item["impact"] in ("serious", "critical")]
