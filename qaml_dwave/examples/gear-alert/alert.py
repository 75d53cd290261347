"""A landing-gear alert, and a rewrite of it with one boundary wrong."""

_GEAR_HEIGHTS = {"approach": 600, "go_around": 350}


def reference(
    height: int,
    airspeed: int,
    sink_rate: int,
    flaps: int,
    phase: str,
    gear_down: bool,
    radar_valid: bool,
) -> str:
    if not radar_valid or height < 30:
        return "none"
    if sink_rate > 2500 + height:
        return "pull_up"
    if gear_down or phase not in _GEAR_HEIGHTS:
        return "none"
    if height <= _GEAR_HEIGHTS[phase] and airspeed < 190 and flaps >= 15:
        return "too_low_gear"
    return "none"


def rewrite(
    height: int,
    airspeed: int,
    sink_rate: int,
    flaps: int,
    phase: str,
    gear_down: bool,
    radar_valid: bool,
) -> str:
    tracking = radar_valid and height >= 30
    if tracking and sink_rate - height > 2500:
        return "pull_up"
    # The fault: on approach, a height of exactly 600 should count as low.
    low = height < 600 if phase == "approach" else phase == "go_around" and height <= 350
    landing = flaps >= 15 and airspeed < 190
    return "too_low_gear" if tracking and low and landing and not gear_down else "none"
