"""A lift's motor and door commands."""

INPUTS = {
    "floor": (-2, 30),
    "target": (-2, 30),
    "offset_mm": (-200, 200),
    "speed": (0, 250),
    "load_kg": (0, 1500),
    "door_open_s": (0, 120),
    "door_locked": bool,
    "beam_broken": bool,
    "fire": bool,
    "service": ["normal", "inspection", "priority"],
}


def decide(
    floor, target, offset_mm, speed, load_kg, door_open_s, door_locked, beam_broken, fire, service
):
    goal = 0 if fire and service != "priority" else target
    level = abs(offset_mm) <= 25
    overloaded = load_kg > 1100
    if door_locked and not overloaded and goal != floor:
        slow = service == "inspection" or (abs(goal - floor) == 1 and speed > 100)
        motor = "creep" if slow else "up" if goal > floor else "down"
    elif goal == floor and not level and abs(offset_mm) < 150 and speed <= 30:
        motor = "relevel"
    else:
        motor = "stop"
    if level and speed < 20 and (overloaded or (goal == floor and door_open_s < 8)):
        door = "open"
    elif beam_broken and not door_locked:
        door = "nudge" if door_open_s >= 45 or fire else "hold"
    else:
        door = "close"
    return motor, door
