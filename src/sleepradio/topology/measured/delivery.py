"""From an RSSI to a delivery ratio, by the 6TiSCH simulator's measurements of 802.15.4 radios."""

WEAKEST, STRONGEST, NOISE_FLOOR = -97, -79, -105  # in dBm

# One ratio for each dBm from the weakest to the strongest.
_RATIOS = (
    *(0.0, 0.1494, 0.2340, 0.4071, 0.6359, 0.6866, 0.7476, 0.8603, 0.8702, 0.9324),
    *(0.9427, 0.9562, 0.9611, 0.9739, 0.9745, 0.9844, 0.9854, 0.9903, 1.0),
)


def delivery(dbm: float) -> float:
    """Give the delivery ratio at this strength. It is linear between whole dBm."""
    if dbm >= STRONGEST:
        return 1.0
    step, share = divmod(max(dbm - WEAKEST, 0), 1)
    low, high = _RATIOS[int(step) : int(step) + 2]
    return low + share * (high - low)
