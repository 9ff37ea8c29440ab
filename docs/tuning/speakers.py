"""Fits the table in src/dsp/effects/headphones/speakers.rs to the measured head. Needs NumPy and SciPy.

The side filter S is three second-order sections. A source on the left reaches the near ear through
(1 + S)/2 and the far ear through (1 - S)/2; the fit brings their ratio to the measured cues at every
fifth degree, for the lowest and the highest sample rate.
"""
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

Array = NDArray[np.float64]
ROWS = Path(__file__).parents[2].joinpath("tests/data/kemar_cues.csv").read_text().splitlines()
CUES = np.genfromtxt([row for row in ROWS if row[0].isdigit()], delimiter=",").reshape(4, 17, 4)
ANGLES, CENTERS_HZ, TIMED = CUES[:, 0, 0], CUES[0, :, 1], 9
BANDS_HZ = CENTERS_HZ[:, None] * 2 ** (np.linspace(-0.4, 0.4, 5) / 3)
WIDE_HZ = np.geomspace(30, 19000, 40)


def at(angle: float, rows: Array) -> Array:
    """Interpolates between the rows of the four measured angles."""
    return np.asarray([np.interp(angle, ANGLES, np.eye(4)[i]) for i in range(4)] @ rows)


def side(logs: Array, hz: Array, rate_hz: float) -> NDArray[np.complex128]:
    """S for logs of: the gain at the top, then each section's pole Hz, damping, zero Hz, damping."""
    response = np.full(hz.shape, np.exp(logs[0]), complex)
    for pole_hz, pole_damping, zero_hz, zero_damping in np.exp(logs[1:]).reshape(-1, 4):
        s = 1j * np.tan(np.pi * hz / rate_hz) / np.tan(np.pi * pole_hz / rate_hz)
        zero = zero_hz / pole_hz
        response *= (s * s + zero_damping * zero * s + zero * zero) / (s * s + pole_damping * s + 1)
    return response


def errors(logs: Array, angle: float, rate_hz: float) -> tuple[Array, Array]:
    """Each band's error in dB and in microseconds."""
    s = side(logs, BANDS_HZ, rate_hz)
    level_db = 10 * np.log10((abs(1 + s) ** 2).sum(1) / (abs(1 - s) ** 2).sum(1))
    lag = np.unwrap(np.angle((1 + s) / (1 - s)).ravel()).reshape(s.shape)
    time_us = (lag / (2e-6 * np.pi * BANDS_HZ)).mean(1)
    return level_db - at(angle, CUES[:, :, 2]), time_us[:TIMED] - at(angle, CUES[:, :TIMED, 3])


def cost(flat: Array) -> Array:
    table, terms = flat.reshape(4, -1), []
    for angle in range(15, 61, 5):
        logs = at(angle, table)
        for rate_hz in (44100, 192000):
            level_db, time_us = errors(logs, angle, rate_hz)
            terms += [level_db / (0.6 if angle == 30 else 1.5), time_us / 20]
        # Of the filters that fit, prefer one that lifts the side little and has no sharp resonance.
        terms.append(0.15 * np.maximum(20 * np.log10(abs(side(logs, WIDE_HZ, 48000))) - 3, 0))
        terms.append(3 * np.maximum(np.log(0.45) - logs[2::2], 0))
        terms.append(5 * np.maximum(logs[1::2] - np.log(9000), 0))
        terms.append(2 * logs[:1])
    return np.concatenate([*terms, 2 * np.diff(table, 2, axis=0).ravel(), 0.5 * np.diff(table, axis=0).ravel()])


def guess(angle: float) -> Array:
    """A delay makes S alternate between peaks and dips, spaced by half the delay's inverse."""
    step_hz = 1400 * (30 / angle) ** 0.8
    return np.log([1, step_hz, 0.7, 0.3 * step_hz, 3.5, 3 * step_hz, 1, 2 * step_hz, 1, 4000, 2, 4000, 2])


if __name__ == "__main__":
    fitted = least_squares(cost, np.concatenate([guess(a) for a in ANGLES]), max_nfev=80).x.reshape(4, -1)
    for row in np.exp(fitted):
        print(f"({row[0]:.3f}, {[[float(f'{x:.3g}') for x in s] for s in row[1:].reshape(-1, 4)]}),")
    for degrees in range(15, 61, 5):
        rms = [np.sqrt(np.mean(e**2)) for e in errors(at(degrees, fitted), degrees, 48000)]
        lift_db = 20 * np.log10(abs(side(at(degrees, fitted), WIDE_HZ, 48000)).max())
        print(f"// {degrees} degrees: {rms[0]:.2f} dB, {rms[1]:.0f} us; side lifted by {lift_db:.1f} dB")
