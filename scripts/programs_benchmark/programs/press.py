"""A press interlock: sixteen inputs, and a permit that few of them earn."""

INPUTS = {
    "guard_closed": bool,
    "curtain_clear": bool,
    "left_hand": bool,
    "right_hand": bool,
    "stop_pressed": bool,
    "key_in": bool,
    "pedal": bool,
    "brake_worn": bool,
    "mode": ["single", "automatic", "setup"],
    "hand_delay_ms": (0, 1000),
    "pressure": (0, 400),
    "oil_temperature": (-10, 110),
    "ram_position": (0, 800),
    "ram_speed": (0, 60),
    "strokes": (0, 100000),
    "load": (0, 5000),
}


def decide(
    guard_closed,
    curtain_clear,
    left_hand,
    right_hand,
    stop_pressed,
    key_in,
    pedal,
    brake_worn,
    mode,
    hand_delay_ms,
    pressure,
    oil_temperature,
    ram_position,
    ram_speed,
    strokes,
    load,
):
    healthy = pressure >= 90 and pressure <= 330 and oil_temperature < 85
    two_hands = left_hand and right_hand and hand_delay_ms <= 500
    muted = ram_position < 60 and ram_speed <= 10
    if mode == "setup":
        wanted = key_in and pedal and ram_speed <= 10 and load < 1500
    elif mode == "single":
        wanted = two_hands and (curtain_clear or muted)
    else:
        wanted = guard_closed and curtain_clear and not brake_worn and not key_in
    permit = wanted and healthy and not stop_pressed and load <= 4200
    service = strokes >= 90000 or (brake_worn and strokes > 25000 and oil_temperature > 60)
    return permit, service
