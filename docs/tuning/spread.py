"""Fits the delay and allpass sections in src/dsp/effects/width/spread.rs. Needs NumPy and SciPy.

A mono source comes out as 1 + A on the left and 1 - A on the right. The two are equally loud in a band
when the phase of A turns whole circles across it. The fit asks for that in every third-octave from
315 Hz up, wherever its edges lie, while keeping the response short.
"""
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

Array = NDArray[np.float64]
LOW_CUT_HZ, SECTIONS = 110, 8
CENTERS_HZ = 1000 * 2 ** (np.arange(-5.25, 12.3, 0.125) / 3)
BANDS_HZ = CENTERS_HZ[:, None] * np.linspace(2 ** (-1 / 6), 2 ** (1 / 6), 160)


def added(x: Array, hz: Array) -> NDArray[np.complex128]:
    """A, for the delay in ms, the damping, and the logs of each section's Hz."""
    s = 1j * hz / LOW_CUT_HZ
    response = np.exp(-2e-3j * np.pi * hz * x[0]) * s * s / (s * s + 2**0.5 * s + 1)
    for center_hz in np.exp(x[2:]):
        s = 1j * hz / center_hz
        response *= (s * s - x[1] * s + 1) / (s * s + x[1] * s + 1)
    return np.asarray(response)


def imbalance_db(x: Array) -> Array:
    """Left over right in each band."""
    a = added(x, BANDS_HZ)
    return np.asarray(10 * np.log10((abs(1 + a) ** 2).sum(1) / (abs(1 - a) ** 2).sum(1)))


def late_percent(x: Array) -> float:
    """How much of an impulse at 44.1 kHz is added after 16 ms."""
    undelayed = np.fft.irfft(added(np.r_[0, x[1:]], np.linspace(0, 22050, 2049)))[:2048]
    return 100 * float(np.interp(44.1 * (16 - x[0]), np.arange(2048), np.cumsum(undelayed[::-1] ** 2)[::-1]))


def cost(x: Array) -> Array:
    return np.append(imbalance_db(x), [0.2 * x[0], 6 * max(late_percent(x) - 0.7, 0)])


if __name__ == "__main__":
    rng = np.random.default_rng(1)
    starts = [np.r_[rng.uniform(3, 7), 0.35, np.log(rng.uniform(260, 900, SECTIONS))] for _ in range(24)]
    bounds = (np.r_[2, 0.2, np.log([200] * SECTIONS)], np.r_[8, 1, np.log([3000] * SECTIONS)])
    fits = [least_squares(cost, x, bounds=bounds, max_nfev=25) for x in starts]
    best = min(fits, key=lambda fit: fit.cost).x
    print(f"delay {best[0]:.2f} ms, damping {best[1]:.3f}, at {np.sort(np.exp(best[2:])).round()} Hz")
    print(f"worst band {abs(imbalance_db(best)).max():.2f} dB, RMS {imbalance_db(best).std():.2f} dB, {late_percent(best):.2f} % late")
