"""Names beside points, without one covering another."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

_LONGEST = 12
# In points: the font's size, the width of a typical letter, and the offsets to try.
_SIZE, _LETTER, _RAISES = 9, 5.6, (11, -12)


def label_points(axes: Axes, places: Mapping[str, Sequence[NDArray[np.float64]]]) -> None:
    """Write each name above or below one of its points. A name with no room is left out."""
    axes.autoscale_view()
    taken: list[Bbox] = []
    for name, points in places.items():
        shown = "".join(letter if letter.isprintable() else "?" for letter in name)
        if len(shown) > _LONGEST:
            shown = shown[: _LONGEST - 1] + "…"
        for rise, point in itertools.product(_RAISES, points):
            x, y = axes.transData.transform(point) * 72 / axes.figure.dpi
            width = _LETTER * len(shown)
            box = Bbox.from_bounds(x - width / 2, y + rise - _SIZE / 2, width, _SIZE)
            if not box.count_overlaps(taken):
                taken.append(box)
                _write(axes, shown, point, rise)
                break


def _write(axes: Axes, name: str, point: NDArray[np.float64], rise: float) -> None:
    axes.annotate(
        name,
        (point[0], point[1]),
        xytext=(0, rise),
        textcoords="offset points",
        ha="center",
        va="center",
        fontsize=_SIZE,
        parse_math=False,
        path_effects=[withStroke(linewidth=2.5, foreground="white")],
        zorder=5,
    )
