"""A wind turbine's blade pitch and state."""

INPUTS = {
    "wind": (0, 400),
    "gust": (0, 500),
    "rotor_rpm": (0, 2200),
    "yaw_error": (-180, 180),
    "vibration": (0, 1000),
    "ambient": (-40, 50),
    "pitch": (0, 900),
    "grid_ok": bool,
    "ice_sensor": bool,
    "curtailed": bool,
}


def decide(
    wind, gust, rotor_rpm, yaw_error, vibration, ambient, pitch, grid_ok, ice_sensor, curtailed
):
    if rotor_rpm > 1950 or vibration >= 850 or (not grid_ok and rotor_rpm > 300):
        return 900, "trip"
    iced = ice_sensor and ambient <= 2 and vibration > 400
    if wind > 250 or gust - wind > 180 or iced:
        return min(pitch + 80, 900), "park"
    if wind < 35 or abs(yaw_error) > 60:
        return pitch, "idle"
    rated = 1200 if curtailed else 1600
    error = rotor_rpm - rated
    if abs(error) <= 30:
        return pitch, "run"
    step = max(-50, min(error // 4, 70))
    if wind >= 180 and step < 0:
        step = step // 2
    return max(0, min(pitch + step, 900)), "run"
