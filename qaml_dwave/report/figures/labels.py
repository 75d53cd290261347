"""Names beside points, without one covering another."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Affine2D, Bbox
from numpy.typing import NDArray

Point = NDArray[np.float64]

_LONGEST = 12
# In points: the font's size, the width of a typical letter, and the room kept around a marker.
_SIZE, _LETTER, _GAP = 9, 5.6, 7


def label_points(
    axes: Axes, places: Mapping[str, Sequence[Point]], markers: Sequence[Point]
) -> None:
    """Write each name beside one of its points, where it hides the fewest markers.

    A name that could only cover another is left out.
    """
    axes.autoscale_view()
    on_paper = axes.transData + Affine2D().scale(72 / axes.figure.dpi)
    obstacles = on_paper.transform(np.reshape(markers, (-1, 2)))
    taken: list[Bbox] = []
    for name, points in places.items():
        shown = "".join(letter if letter.isprintable() else "?" for letter in name)
        if len(shown) > _LONGEST:
            shown = shown[: _LONGEST - 1] + "…"
        half = np.array([_LETTER * len(shown), _SIZE]) / 2
        choices = []
        for side, point in itertools.product([(0, 1), (0, -1), (1, 0), (-1, 0)], points):
            offset = (half + _GAP) * side
            centre = on_paper.transform(point) + offset
            box = Bbox([centre - half, centre + half])
            if not box.count_overlaps(taken):
                choices.append((box.padded(_GAP / 2).count_contains(obstacles), box, point, offset))
        if choices:
            _, box, point, offset = min(choices, key=lambda choice: choice[0])
            taken.append(box)
            _write(axes, shown, point, offset)


def _write(axes: Axes, name: str, point: Point, offset: Point) -> None:
    axes.annotate(
        name,
        (point[0], point[1]),
        xytext=(offset[0], offset[1]),
        textcoords="offset points",
        ha="center",
        va="center",
        fontsize=_SIZE,
        parse_math=False,
        path_effects=[withStroke(linewidth=2.5, foreground="white")],
        zorder=5,
    )
