"""A voter over three sensors, with agreement windows and a fallback to the last value."""

INPUTS = {
    "a": (-2000, 2000),
    "b": (-2000, 2000),
    "c": (-2000, 2000),
    "last": (-2000, 2000),
    "a_valid": bool,
    "b_valid": bool,
    "c_valid": bool,
    "strict": bool,
}


def decide(a, b, c, last, a_valid, b_valid, c_valid, strict):
    window = 40 if strict else 150
    ab = a_valid and b_valid and abs(a - b) <= window
    bc = b_valid and c_valid and abs(b - c) <= window
    ac = a_valid and c_valid and abs(a - c) <= window
    if ab and bc and ac:
        value, health = max(min(a, b), min(max(a, b), c)), "full"
    elif ab:
        value, health = (a + b) // 2, "degraded"
    elif bc:
        value, health = (b + c) // 2, "degraded"
    elif ac:
        value, health = (a + c) // 2, "degraded"
    else:
        value, health = last, "failed"
    if abs(value - last) > 900 and strict:
        value, health = last, "jump"
    return value, health
