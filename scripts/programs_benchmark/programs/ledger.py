"""A rate limiter on 32- and 64-bit counters."""

INPUTS = {
    "now": (0, 2**63 - 1),
    "expiry": (0, 2**63 - 1),
    "balance": (-(2**31), 2**31 - 1),
    "amount": (0, 2**32 - 1),
    "retries": (0, 255),
    "tier": ["free", "paid", "internal"],
    "signed": bool,
}


def decide(now, expiry, balance, amount, retries, tier, signed):
    if amount == 0:
        return "ignore"
    if now >= expiry:
        return "renew" if now - expiry < 3600 and signed else "expired"
    if retries > 200 and tier != "internal":
        return "blocked"
    overdraft = 50000 if tier == "paid" else 0
    if amount > balance + overdraft:
        return "queue" if amount <= 65535 and retries < 5 else "refuse"
    if amount >= 1000000 and not signed:
        return "review"
    return "accept"
