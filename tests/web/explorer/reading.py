"""A page as a tree, for tests that need no browser."""

from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

VOID = {"br", "input", "link", "meta"}


class Page(HTMLParser):
    def __init__(self, response, status=200):
        super().__init__()
        assert response.status_code == status, response.text
        self._builder, self._open, self.url = TreeBuilder(), [], response.url
        self.feed(response.text)
        self.root = self._builder.close()
        self.main = self.root.find(".//main")
        self.text = text_of(self.main)

    def handle_starttag(self, tag, attrs):
        self._builder.start(tag, {name: value or "" for name, value in attrs})
        self._open.append(tag)
        if tag in VOID:
            self.handle_endtag(tag)

    def handle_endtag(self, tag):
        while tag in self._open and self._builder.end(last := self._open.pop()) is not None and last != tag:
            pass

    def handle_data(self, data):
        self._builder.data(data)

    def rows(self, label):
        """The texts of the cells of the tables that have this label."""
        tables = self.main.findall(f".//div[@aria-label='{label}']//tbody")
        return [[text_of(cell) for cell in row] for table in tables for row in table]

    def link(self, text):
        return next(one.get("href") for one in self.main.iter("a") if text_of(one) == text)

    def headlines(self):
        """Each large figure, by its label."""
        boxes = self.main.findall(".//div[@class='headline']") + self.main.findall(
            ".//div[@class='headline missing']"
        )
        return {text_of(box.find("b")): text_of(box.find(".//*[@class='value']")) for box in boxes}

    def form(self, button):
        """Where the form with this button goes, and its hidden fields."""
        (form,) = (one for one in self.main.iter("form") if button in map(text_of, one.iter("button")))
        hidden = form.findall(".//input[@type='hidden']")
        return form.get("action"), {one.get("name"): one.get("value") for one in hidden}


def text_of(element):
    return " ".join(" ".join(element.itertext()).split())


def get(client, address, status=200, **parameters):
    return Page(client.get(address, params=parameters or None, follow_redirects=True), status)
