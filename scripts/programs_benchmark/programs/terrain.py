"""A ground-proximity warning: envelopes in order of priority."""

INPUTS = {
    "height": (0, 5000),
    "sink_rate": (-3000, 6000),
    "airspeed": (0, 400),
    "glide_error": (-300, 300),
    "gear_down": bool,
    "flaps": (0, 40),
    "phase": ["takeoff", "cruise", "approach", "go_around"],
    "radar_valid": bool,
    "inhibited": bool,
}


def decide(
    height, sink_rate, airspeed, glide_error, gear_down, flaps, phase, radar_valid, inhibited
):
    if not radar_valid or height < 30 or height > 2450:
        return "none"
    if sink_rate > 1700 + height:
        return "pull_up"
    if inhibited:
        return "none"
    if sink_rate >= 1000 + height and phase != "takeoff":
        return "sink_rate"
    if phase == "takeoff" or phase == "go_around":
        return "dont_sink" if height < 700 and sink_rate > 0 else "none"
    if not gear_down and height < 500 and airspeed < 190:
        return "too_low_gear"
    if not gear_down and height < 1000 and airspeed >= 190:
        return "too_low_terrain"
    if gear_down and flaps < 25 and height < 245 and airspeed < 159:
        return "too_low_flaps"
    if phase == "approach" and gear_down and height <= 1000 and glide_error < -130:
        return "glideslope"
    return "none"
