"""Figures as files."""

import functools
import io
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from qaml_dwave.errors import InputError
from qaml_dwave.files.atomic import write_atomically

# Without dates, the same figure is the same file.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def figure_bytes(figure: Figure, kind: str) -> bytes:
    stream = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "qaml-dwave"}):
        figure.savefig(stream, format=kind, dpi=130, metadata=_METADATA[kind])
    return stream.getvalue()


def figure_kind(path: str | Path) -> str:
    """Return the format that this file name asks for."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _METADATA:
        raise InputError(f"{path}: not a picture's name. End it in .png, .svg or .pdf.")
    return kind


def save_figure(figure: Figure, path: str | Path) -> None:
    write_atomically(path, figure_bytes(figure, figure_kind(path)))


def presented(figure: Figure, path: str | Path | None) -> Figure:
    """Return a figure that a notebook shows even without pyplot, saved at `path` if given."""
    if path is not None:
        save_figure(figure, path)
    vars(figure)["_repr_png_"] = functools.partial(figure_bytes, figure, "png")
    return figure
