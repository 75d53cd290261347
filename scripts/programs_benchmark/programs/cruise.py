"""A cruise control's next mode."""

INPUTS = {
    "mode": ["off", "standby", "cruise", "follow", "override"],
    "button": ["none", "power", "set", "resume", "cancel"],
    "speed": (0, 250),
    "set_speed": (0, 250),
    "gap": (0, 300),
    "brake": (0, 100),
    "throttle": (0, 100),
    "gear": (-1, 6),
    "radar_ok": bool,
    "skidding": bool,
}


def decide(mode, button, speed, set_speed, gap, brake, throttle, gear, radar_ok, skidding):
    if button == "power":
        return "standby" if mode == "off" else "off"
    if mode == "off":
        return "off"
    allowed = speed >= 30 and speed <= 180 and gear >= 2 and not skidding
    if not allowed or brake > 15 or button == "cancel":
        return "standby"
    if mode == "standby":
        resumable = button == "resume" and set_speed >= 30 and set_speed - speed < 40
        return "cruise" if button == "set" or resumable else "standby"
    if throttle > 70 or (mode == "override" and throttle > 20):
        return "override"
    close = gap < speed // 2 + 10
    if radar_ok and (close or (mode == "follow" and gap <= speed and speed < set_speed)):
        return "follow"
    if mode == "follow" and not radar_ok:
        return "standby"
    return "cruise"
