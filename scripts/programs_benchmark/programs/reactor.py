"""A plant's protection logic: two-out-of-three trips, permissives and a setpoint by loop count."""

INPUTS = {
    "pressure_a": (1000, 2600),
    "pressure_b": (1000, 2600),
    "pressure_c": (1000, 2600),
    "power": (0, 130),
    "flow": (0, 120),
    "inlet": (200, 350),
    "outlet": (200, 350),
    "loops": (2, 4),
    "bypass_a": bool,
    "low_block": bool,
    "turbine_on": bool,
    "manual": bool,
}
POWER_LIMITS = (55, 82, 109)


def decide(
    pressure_a,
    pressure_b,
    pressure_c,
    power,
    flow,
    inlet,
    outlet,
    loops,
    bypass_a,
    low_block,
    turbine_on,
    manual,
):
    high = (pressure_a > 2385 and not bypass_a) + (pressure_b > 2385) + (pressure_c > 2385)
    low = (pressure_a < 1250 and not bypass_a) + (pressure_b < 1250) + (pressure_c < 1250)
    if low >= 2 and not (low_block and power < 10):
        return "inject"
    if manual or high >= 2 or power > POWER_LIMITS[loops - 2]:
        return "trip"
    if power >= 10 and (flow < 35 or (not turbine_on and power > 48)):
        return "trip"
    if outlet - inlet > 65 and outlet >= 320:
        return "runback" if turbine_on and flow >= 90 else "trip"
    if high == 1 and bypass_a:
        return "warn"
    return "normal"
