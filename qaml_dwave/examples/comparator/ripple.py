"""A 32-bit ripple comparator. Carry `ci` says that a > b on bits 0 to i."""

WIDTH = 32


def _ripple(inputs: dict[str, bool], lowest: bool) -> dict[str, bool]:
    carry, values = lowest, {"c0": lowest}
    for bit in range(1, WIDTH):
        a, b = inputs[f"a{bit}"], inputs[f"b{bit}"]
        carry = carry if a == b else a
        values[f"c{bit}" if bit < WIDTH - 1 else "greater"] = carry
    return values


def specification(**inputs: bool) -> dict[str, bool]:
    return _ripple(inputs, inputs["a0"] and not inputs["b0"])


def implementation(**inputs: bool) -> dict[str, bool]:
    """The lowest stage ignores b0, which shows only when the 31 bits above it are equal."""
    return _ripple(inputs, inputs["a0"])
