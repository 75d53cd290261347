"""Codecs of `str` and `bytes`: collections of characters, drawn as text that programs parse."""

import ast
import string
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, cast

from qaml_dwave.programs.codecs.base import Unfit
from qaml_dwave.programs.codecs.containers import Collection
from qaml_dwave.programs.codecs.drawing import Drawing

_SEPARATORS = " ,.-_/:;=\n\t|&+@"
_BLANKS = " \n\t\r\xa0\u2028"
# Accented and combining, with unusual cases, digits that are not ASCII, and 3 and 4 bytes long.
_FOREIGN = "\xe9\u0301\xdf\u0130\xc9\xb2\u0663\u4e2d\U0001f600"
_ODD = string.punctuation + 2 * _BLANKS + _FOREIGN + "0A\0\x7f"
_ALPHABETS = ("ab", "abc", "aAbB", "01", "()[]", string.digits, string.ascii_lowercase, "ab ")
_ODD_BYTES = b"\0\0\0\xff\xff\x01\x7f\x80\n"


class Text(Collection):
    """A `str`."""

    def items(self, value: Any) -> Sequence[Any]:
        if type(value) is not self.kind:
            raise Unfit(self.name)
        return list(cast(str, value))

    def joined(self, items: Sequence[Any]) -> Any:
        return "".join(items)

    def show(self, value: Any) -> Any:
        return value

    def read(self, shown: Any) -> Any:
        return self.joined(self.items(shown))

    def invent(self, drawing: Drawing) -> Any:
        """Return likely text, cut or filled to a legal length, with illegal characters redrawn."""
        items = list(self._likely(drawing))[: len(self.slots)]
        items += [None] * (self.length.low - len(items))
        slots = zip(self.slots, items, strict=False)
        return self.joined([each if s.fits(each) else s.invent(drawing) for s, each in slots])

    def near(self, value: Any, drawing: Drawing) -> Any:
        if drawing.chance(0.5):
            return super().near(value, drawing)
        more = self._likely(drawing)[: drawing.rng.randint(1, 3)]
        return drawing.rng.choice((value + more, more + value, value.swapcase()))

    def parts(self, value: Any) -> Iterator[tuple[Any, Any]]:
        return zip(self.slots, value, strict=False)

    def _likely(self, drawing: Drawing) -> Any:
        return likely_text(drawing, self.draw_length(drawing))


class Bytes(Text):
    """A `bytes`, shown as Python writes it."""

    def joined(self, items: Sequence[Any]) -> Any:
        return bytes(items)

    def show(self, value: Any) -> Any:
        return repr(value)

    def read(self, shown: Any) -> Any:
        return super().read(_literal(shown))

    def _likely(self, drawing: Drawing) -> Any:
        rng, length = drawing.rng, self.draw_length(drawing)
        if drawing.chance(0.3):
            return likely_text(drawing, length).encode()
        data = [
            rng.choice(_ODD_BYTES) if drawing.chance(drawing.oddities) else rng.randrange(256)
            for _ in range(length)
        ]
        constant = drawing.constant(bytes) if drawing.chance(0.3) else None
        at = rng.choice((0, length, rng.randint(0, length)))
        return bytes(data[:at]) + (constant or b"") + bytes(data[at:])


def _literal(text: object) -> object:
    """Return the text or bytes that a quoted literal spells, or else None."""
    if not isinstance(text, str) or not text.lstrip("b").startswith(("'", '"')):
        return None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            node = ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    return node.value if isinstance(node, ast.Constant) else None


def likely_text(drawing: Drawing, length: int) -> str:
    """Return text in the style of this input's other texts, perhaps with one odd character."""
    rng = drawing.rng
    if "text" not in drawing.style:
        kind = rng.choice(
            (_letters, _tokens, _separated) * 2 + (_letters, _number, _blemished, _blemished)
        )
        drawing.style["text"] = kind
        drawing.style["alphabet"] = _alphabet(drawing)
        drawing.style["separator"] = _mark(drawing, _SEPARATORS)
        drawing.style["token"] = rng.choice((_number, _word, _token))
    text: str = drawing.style["text"](drawing, length)
    return _with_an_odd_character(drawing, text) if drawing.chance(drawing.oddities / 3) else text


def _with_an_odd_character(drawing: Drawing, text: str) -> str:
    rng = drawing.rng
    at = rng.choice((0, len(text), len(text), rng.randint(0, len(text))))
    odd = rng.choice(rng.choice((_ODD, _BLANKS, " \n", _FOREIGN, _FOREIGN, "+-0")))
    return text[:at] + odd + text[at:]


def _blemished(drawing: Drawing, length: int) -> str:
    """Return what nearly passes for a word or a number."""
    plain = drawing.rng.choice((_word, _word, _number, _number, _letters))(drawing, length % 2)
    return _with_an_odd_character(drawing, plain)


def _alphabet(drawing: Drawing) -> str:
    rng, luck = drawing.rng, drawing.rng.random()
    own = sorted({each for each in drawing.constants if isinstance(each, str) and len(each) == 1})
    if own and drawing.chance(0.4):
        return "".join(rng.sample(own, min(len(own), rng.randint(2, 5))))
    if luck < 0.45:
        return rng.choice(_ALPHABETS)
    if luck < 0.55:
        return string.ascii_letters + string.digits + _ODD
    marks = "".join(_mark(drawing, _ODD) for _ in range(rng.randint(1, 4)))
    return marks + rng.choice(("", "a", "a", "a1"))


def _mark(drawing: Drawing, usual: str) -> str:
    constant = drawing.constant(str) if drawing.chance(0.6) else None
    return drawing.rng.choice(constant or usual)


def _letters(drawing: Drawing, length: int) -> str:
    return "".join(drawing.rng.choices(drawing.style["alphabet"], k=length))


def _word(drawing: Drawing, length: int) -> str:
    word = "".join(drawing.rng.choices(string.ascii_lowercase, k=drawing.rng.randint(1, 4)))
    return drawing.rng.choice((word, word, word, word.title(), word.upper()))


def _number(drawing: Drawing, length: int) -> str:
    return str(drawing.integer()) if drawing.chance(0.8) else f"{float(drawing.real()):g}"


def _token(drawing: Drawing, length: int) -> str:
    constant = drawing.constant(str) if drawing.chance(0.4) else None
    return constant or drawing.rng.choice((_word, _number, _letters))(drawing, min(length, 2))


def _tokens(drawing: Drawing, length: int) -> str:
    return "".join(_token(drawing, length) for _ in range(drawing.rng.randint(1, 4)))


def _separated(drawing: Drawing, length: int) -> str:
    count, token = drawing.rng.randint(2, 4), drawing.style["token"]
    tokens = ("" if drawing.chance(0.05) else token(drawing, length) for _ in range(count))
    return str(drawing.style["separator"].join(tokens))
