"""An infusion pump's answer to a request for a dose."""

INPUTS = {
    "dose": (0, 500),
    "given_today": (0, 4000),
    "minutes_since": (0, 600),
    "weight": (2, 200),
    "drug": ["morphine", "fentanyl", "saline"],
    "line_pressure": (0, 900),
    "battery": (0, 100),
    "on_mains": bool,
    "door_closed": bool,
    "air_detected": bool,
    "authorised": bool,
}
LOCKOUT = {"morphine": 45, "fentanyl": 20, "saline": 0}


def decide(
    dose,
    given_today,
    minutes_since,
    weight,
    drug,
    line_pressure,
    battery,
    on_mains,
    door_closed,
    air_detected,
    authorised,
):
    if air_detected or not door_closed or line_pressure > 720:
        return "alarm"
    if not on_mains and battery < 12:
        return "alarm"
    if dose == 0 or minutes_since < LOCKOUT[drug]:
        return "wait"
    if drug == "saline":
        return "deliver"
    ceiling = 1200 if weight < 40 else 3000
    if given_today + dose > ceiling:
        return "refuse"
    if dose > 2 * weight and not (authorised and dose <= 350):
        return "refuse"
    if line_pressure >= 600 or (drug == "fentanyl" and dose > 100 and minutes_since <= 90):
        return "deliver_slowly"
    return "deliver"
