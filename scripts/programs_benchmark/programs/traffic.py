"""A traffic advisory: many guards, then a margin looked up by altitude band."""

INPUTS = {
    "own_altitude": (0, 12000),
    "other_altitude": (0, 12000),
    "own_rate": (0, 1500),
    "separation": (0, 1600),
    "gap_if_climbing": (0, 1200),
    "gap_if_descending": (0, 1200),
    "band": (0, 3),
    "track_valid": bool,
    "confident": bool,
    "other_equipped": bool,
    "other_intent": ["none", "climb", "descend"],
    "climb_limited": bool,
}
MARGINS = (350, 450, 620, 780)


def decide(
    own_altitude,
    other_altitude,
    own_rate,
    separation,
    gap_if_climbing,
    gap_if_descending,
    band,
    track_valid,
    confident,
    other_equipped,
    other_intent,
    climb_limited,
):
    armed = confident and own_rate <= 700 and separation > 550
    coordinated = track_valid and other_intent == "none"
    if not (armed and (coordinated or not other_equipped)):
        return "clear"
    margin = MARGINS[band]
    credit = gap_if_climbing - 120 if climb_limited else gap_if_climbing
    if credit > gap_if_descending:
        if own_altitude < other_altitude and gap_if_descending < margin:
            return "climb"
    elif other_altitude < own_altitude and gap_if_climbing >= margin and separation >= 650:
        return "descend"
    return "clear"
