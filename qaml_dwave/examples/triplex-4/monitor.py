"""The triplex monitor over four frames. In frame t, `abt` is A != B, and so on."""

FRAMES = (1, 2, 3, 4)


def _miscompares(inputs: dict[str, bool], frame: int) -> tuple[bool, bool, bool]:
    """Whether each of A, B and C disagrees with both others."""
    ab, bc, ac = (inputs[f"{pair}{frame}"] for pair in ("ab", "bc", "ac"))
    return ab and ac, ab and bc, bc and ac


def specification(**inputs: bool) -> tuple[bool, ...]:
    """A sensor fails if it miscompares in every frame."""
    frames = [_miscompares(inputs, frame) for frame in FRAMES]
    return tuple(all(sensor) for sensor in zip(*frames, strict=True))


def implementation(**inputs: bool) -> tuple[bool, ...]:
    """Remembers that some sensor miscompared in each earlier frame, but not which."""
    *earlier, last = [_miscompares(inputs, frame) for frame in FRAMES]
    persistent = all(any(frame) for frame in earlier)
    return tuple(persistent and sensor for sensor in last)
