"""Texts for the routines that read numbers."""

from random import Random

DECIMAL = [
    "0", "3", "12", "-1", "+2", " 2", "2 ", "", "z", "1z", "-", "1.5", "1e2", "0000000002",
    "999999999", "2147483647", "-2147483648",
]  # fmt: skip
# `pasver run` gives up on most of these.
UNUSUAL = [
    "$3", "x3", "0x2", "%11", "&7", "$FFFFFFFF", "2147483648", "4294967296", "999999999999999999",
    "9223372036854775807", "9223372036854775808", "9999999999999999999", "99999999999999999999",
]  # fmt: skip


def any_numeral(random: Random, unusual_share: float = 0.1) -> str:
    return random.choice(UNUSUAL if random.random() < unusual_share else DECIMAL)
