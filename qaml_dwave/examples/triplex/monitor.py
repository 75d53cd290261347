"""The paper's two-frame triplex monitor, as specified and as wrongly implemented."""


def specification(x1: bool, x2: bool, x3: bool, x4: bool, x5: bool, x6: bool) -> tuple[bool, ...]:
    """A sensor fails if it disagrees with both others in both frames."""
    return (
        x1 and x3 and x4 and x6,
        x1 and x2 and x4 and x5,
        x2 and x3 and x5 and x6,
    )


def implementation(x1: bool, x2: bool, x3: bool, x4: bool, x5: bool, x6: bool) -> tuple[bool, ...]:
    """Remembers that some sensor miscompared in the first frame, but not which."""
    earlier = (x1 and x2) or (x2 and x3) or (x1 and x3)
    return (
        earlier and x4 and x6,
        earlier and x4 and x5,
        earlier and x5 and x6,
    )
