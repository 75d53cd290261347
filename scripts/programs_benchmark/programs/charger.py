"""A battery charger's current limit: derating, saturation and trips."""

INPUTS = {
    "cell_mv": (2000, 4500),
    "temperature": (-40, 90),
    "charge": (0, 100),
    "request_ma": (0, 20000),
    "imbalance_mv": (0, 400),
    "cycles": (0, 3000),
    "supply": ["usb", "mains", "fast"],
    "plugged": bool,
    "heater_on": bool,
}


def decide(
    cell_mv, temperature, charge, request_ma, imbalance_mv, cycles, supply, plugged, heater_on
):
    if cell_mv > 4250 or temperature >= 70:
        return 0, True
    if not plugged or (temperature < 0 and not heater_on) or temperature < -20:
        return 0, False
    limit = 1500 if supply == "usb" else 6000
    if supply == "fast" and charge < 80 and temperature >= 15 and cycles <= 1200:
        limit = 15000
    if cell_mv < 2800:
        limit = 300
    elif cell_mv >= 4100:
        limit = min(limit, (4250 - cell_mv) * 20)
    if temperature > 45:
        limit = limit // 2
    if imbalance_mv > 120 and charge >= 90:
        limit = max(limit - 1000, 100)
    return min(request_ma, limit), imbalance_mv >= 350 and cycles > 2000
