"""A matplotlib figure as an SVG element that can stand inside a page."""

import re
import warnings
from itertools import groupby
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import matplotlib
from markupsafe import Markup
from matplotlib.figure import Figure

from qaml_dwave.report.figures.saving import figure_bytes

# matplotlib draws text as outlines, and repeats it in a comment that may not be legal XML.
_COMMENT = re.compile(rb"<!--.*?-->", re.DOTALL)
_NEEDLESS_DIGITS = re.compile(r"(?<=\.\d\d)\d+")


def svg_element(figure: Figure) -> Element:
    """Return the drawing without namespaces, fixed size, or styles that would reach the page."""
    settings = {"svg.fonttype": "path", "svg.image_inline": True}
    with matplotlib.rc_context(settings), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        root = ElementTree.fromstring(_COMMENT.sub(b"", figure_bytes(figure, "svg")))
    for element in root.iter():
        element.tag, element.tail = _local(element.tag), None
        element.attrib = {_local(name): value for name, value in element.items()}
    for parent in list(root.iter()):
        parent[:] = [child for child in parent if child.tag not in ("metadata", "style")]
        if "LineCollection" in parent.get("id", "") and all(line.tag == "path" for line in parent):
            _join_lines(parent)
    root.attrib = {"viewBox": root.attrib["viewBox"]}
    return root


def markup(element: Element) -> Markup:
    return Markup(ElementTree.tostring(element, encoding="unicode"))


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _join_lines(group: Element) -> None:
    """Make one path of lines that look alike: a chip has tens of thousands."""
    joined = []
    for _, alike in groupby(group, lambda line: line.get("style")):
        first, *others = alike
        outline = " ".join(line.get("d", "") for line in (first, *others))
        first.set("d", _NEEDLESS_DIGITS.sub("", " ".join(outline.split())))
        joined.append(first)
    group[:] = joined
