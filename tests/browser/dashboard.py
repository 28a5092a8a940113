"""The dashboard, as a test handles it."""

from urllib.parse import urlsplit

from playwright.sync_api import expect

from app.pages.links import open_link

PASTE = """(cell, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


class Dashboard:
    def __init__(self, page, address, query):
        self.page, self.faults = page, []
        page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        page.on("dialog", lambda alert: self.faults.append(alert.message) or alert.dismiss())
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("request", lambda sent: sent.url.startswith((address, "blob:")) or self.faults.append(sent.url))
        page.goto(f"{address}?{query}")
        self._wait_until("() => document.querySelector('#page[data-page]') !== null")
        self.settle()

    def expect_refusal(self):
        """The browser logs each 400 as an error."""
        assert "status of 400" in self.faults.pop()

    def settle(self, in_link=None):
        """Wait until the page rests, after its address has come to hold `in_link`."""
        if in_link:
            self._wait_until("text => location.search.includes(text)", in_link)
        self._wait_until("() => document.getElementById('page')?.dataset.activity === 'idle'")

    def _wait_until(self, condition, argument=None):
        """Left to itself, Playwright would either ask for every frame to be drawn or look ever more seldom."""
        self.page.wait_for_function(condition, arg=argument, polling=25, timeout=30_000)

    @property
    def query(self):
        return urlsplit(self.page.evaluate("location.href")).query

    @property
    def state(self):
        return open_link(self.query)

    @property
    def scenario(self):
        return self.state.scenario

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()

    def choose(self, menu, item):
        self.press(menu)
        self.page.get_by_role("menuitem", name=item).click()

    def go_to(self, name):
        self.page.locator(f".masthead nav [data-value='\"{name}\"']").click()
        expect(self.page.locator("#page")).to_have_attribute("data-page", name)
        self.settle()

    def dialog(self, button):
        self.press(button)
        dialog = self.page.locator(".dialog").get_by_role("dialog")
        expect(dialog).to_be_visible(timeout=30_000)
        return dialog

    def close(self):
        self.page.keyboard.press("Escape")
        expect(self.page.get_by_role("dialog")).to_have_count(0)

    def pin(self, name):
        dialog = self.dialog("Pin to compare")
        expect(dialog.get_by_label("Name")).to_be_focused()
        dialog.get_by_label("Name").fill(name)
        self.page.keyboard.press("Enter")
        expect(dialog).to_have_count(0)
        self.settle()

    def download(self, control):
        with self.page.expect_download(timeout=60_000) as started:
            control.click()
        return started.value.path().read_bytes(), started.value.suggested_filename

    def slot(self, name):
        return self.page.locator(f"[data-slot='{name}']")

    def field(self, path):
        return self.page.locator(f"[data-field='{path}']")

    def slider(self, path):
        return self.field(path).get_by_role("slider")

    def traces(self, chart):
        return self.page.locator(f"#chart-{chart} .plot").evaluate("plot => plot.data")

    def line(self, chart, name):
        return next(trace["y"] for trace in self.traces(chart) if trace.get("name") == name)

    def drawing(self, chart):
        """The outlines that are really on the screen."""
        paths = self.page.locator(f"#chart-{chart} .js-line")
        return paths.evaluate_all("paths => paths.map(path => path.getAttribute('d'))")

    def band_height(self, chart):
        """In pixels on the screen: how far the band reaches beyond the line."""
        return self.page.locator(f"#chart-{chart} .plot").evaluate(
            "plot => plot.querySelector('.js-fill').getBBox().height - plot.querySelector('.js-line').getBBox().height"
        )
