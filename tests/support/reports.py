"""Reading a report back, and problems that are hard to report."""

import json
from dataclasses import dataclass, field
from html.parser import HTMLParser
from pathlib import Path

HOSTILE_NAMES = [
    "<script>",
    "=1+1",
    "$x$",
    "{{7*7}}",
    "</style>",
    '"--><img src=x onerror=alert(1)>',
]
HOSTILE_VALUES = [*HOSTILE_NAMES, "<script>alert(2)</script>"]

_VOID = {"meta", "link", "img", "br"}


@dataclass
class Node:
    tag: str
    attributes: dict
    children: list = field(default_factory=list)

    @property
    def text(self):
        """The words inside, with every run of white space made one space."""
        pieces = (each if isinstance(each, str) else f" {each.text} " for each in self.children)
        return " ".join("".join(pieces).split())

    def all(self, name=None):
        """Return the descendants with this tag, ``.class`` or ``#id``."""
        found = []
        for child in self.children:
            if isinstance(child, Node):
                classes = (f".{each}" for each in child.attributes.get("class", "").split())
                if name in (None, child.tag, f"#{child.attributes.get('id')}", *classes):
                    found.append(child)
                found += child.all(name)
        return found

    def one(self, name):
        (only,) = self.all(name)
        return only


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Node("document", {})]

    def handle_starttag(self, tag, attrs):
        node = Node(tag, dict(attrs))
        self.open[-1].children.append(node)
        if tag not in _VOID:
            self.open.append(node)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag

    def handle_data(self, data):
        self.open[-1].children.append(data)


def parse(html):
    """Return the page as a tree, failing if its tags do not nest."""
    parser = _Parser()
    parser.feed(html)
    (document,) = parser.open
    return document


def read_report(path):
    return parse(Path(path).read_text(encoding="utf-8"))


def write_hostile_problem(folder):
    """Write a problem whose names, values and error messages are all markup or formulas."""
    first, *others = map(json.dumps, HOSTILE_NAMES)
    (folder / "hostile.py").write_text(
        f"NAMES = {HOSTILE_NAMES!r}\n"
        "def spec(**given):\n"
        "    return {'<b>out': given[NAMES[1]] and given[NAMES[2]]}\n"
        "def impl(**given):\n"
        f"    if given[NAMES[0]] == {HOSTILE_VALUES[-1]!r} and all(given.values()):\n"
        "        raise ValueError(given[NAMES[0]])\n"
        "    return {'<b>out': given[NAMES[1]] and given[NAMES[2]] and not given[NAMES[3]]}\n"
    )
    path = folder / "<i>{{7*7}} it's.toml"
    path.write_text(
        f"[inputs]\n{first} = {json.dumps(HOSTILE_VALUES)}\n"
        + "".join(f'{name} = "bool"\n' for name in others)
        + '[spec]\npython = "hostile.py:spec"\n[impl]\npython = "hostile.py:impl"\n'
    )
    return path
