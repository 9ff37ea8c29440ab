"""Searches the reflections in src/dsp/effects/headphones/room.rs. Needs NumPy.

Low reflections add to the direct sound in or out of phase and so colour it. The search keeps the
pattern that colours least and correlates least, for a source in the centre, on a side, or opposed.
"""
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Spectrum = NDArray[np.complex128]
LOW_CUT_HZ, HIGH_CUT_HZ, TAIL_GAIN, LEVEL = 90, 4500, 1.2, 0.68
LINES_S = np.array([11.2, 12.5, 15.3, 17.3, 22.7, 26.0, 29.3, 32.6]) / 1000
GAINS = np.array([0.52, 0.47, 0.42, 0.38, 0.33, 0.28])
CENTERS_HZ = 1000 * 2 ** (np.arange(-10, 7) / 3)
HZ = (CENTERS_HZ[:, None] * 2 ** np.linspace(-1 / 6, 1 / 6, 48)).ravel()
SOURCES = np.array([[1, 1, 0, 1], [1, 0, 1, -1]])


def after_reflections(decay_s: float) -> Spectrum:
    """Everything but the reflections, as a 2 x 2 matrix at each frequency."""
    gains = 10 ** (-3 * LINES_S / decay_s)
    lines = np.eye(8) * (gains * np.exp(-2j * np.pi * HZ[:, None] * LINES_S))[:, None]
    pair = np.array([[1, 1], [1, -1]])
    hadamard = np.kron(pair, np.kron(pair, pair)) / 8**0.5
    feed, pick = 0.5 * np.eye(2)[np.arange(8) // 2 % 2], np.eye(2)[np.arange(8) % 2].T * [1, 1, 1, 1, 1, 1, -1, -1]
    tail = pick @ lines @ np.linalg.inv(np.eye(8) - hadamard @ lines) @ feed
    kept = np.mean(gains**2)
    low, high = 1j * HZ / LOW_CUT_HZ, 1j * HZ / HIGH_CUT_HZ
    send = low**2 / (low**2 + 2**0.5 * low + 1) / (high**2 + 2**0.5 * high + 1)
    level = LEVEL / np.sqrt(1 + TAIL_GAIN**2 * kept / (1 - kept))
    return np.asarray((np.eye(2) + TAIL_GAIN * tail) * (level * send)[:, None, None])


def flaws(times_ms: Array, signs: Array, rest: Spectrum) -> Array:
    """The worst colour in dB at Room 25 %, the worst correlation, and the spread of the levels in dB."""
    taps = (signs * GAINS)[..., None] * np.exp(-2e-3j * np.pi * times_ms[..., None] * HZ)
    own, other = taps[:, 0::2].sum(1), taps[:, 1::2].sum(1)
    wet = rest @ np.array([[own[0], other[0]], [other[1], own[1]]]).transpose(2, 0, 1) @ SOURCES
    bands = (abs(SOURCES + 0.25 * wet) ** 2).reshape(-1, 48, 2, 4).mean(1)
    colour_db = abs(10 * np.log10(bands[:, SOURCES != 0])).max()
    power = (abs(wet) ** 2).mean(0)
    correlation = abs((wet[:, 0] * wet[:, 1].conj()).real.mean(0) / np.sqrt(power.prod(0))).max()
    return np.array([colour_db, correlation, np.ptp(10 * np.log10(2 * power / (SOURCES**2).sum(0)))])


if __name__ == "__main__":
    rng, rest, edges_ms = np.random.default_rng(1), after_reflections(0.29), np.linspace(5.2, 29.8, 7)
    best = (np.inf, np.tile(edges_ms[:-1], (2, 1)) + 2, np.ones((2, 6)))
    for step in range(20000):
        times_ms, signs = best[1].copy(), best[2].copy()
        for ear, tap in zip(rng.integers(2, size=rng.integers(1, 4)), rng.permutation(6)):
            times_ms[ear, tap] = round(rng.uniform(edges_ms[tap], edges_ms[tap + 1] - 0.6), 1)
            signs[ear, tap] = rng.choice([-1, 1])
        cost = float(flaws(times_ms, signs, rest) @ [1, 3, 0.3])
        if cost < best[0] + 0.08 * rng.exponential() * (1 - step / 18000):
            best = (cost, times_ms, signs)
    print(best[1], best[2] * GAINS, flaws(best[1], best[2], rest).round(2), sep="\n")
