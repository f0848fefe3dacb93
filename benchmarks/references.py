"""Accurate solutions of three cases, by methods that share nothing with kinflux."""
from functools import lru_cache
from typing import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

KELVIN_HELMHOLTZ_TIME = 0.3  # the flow is still smooth


def runge_kutta(rate: Callable[[Array], Array], state: Array, time: float, steps: int) -> Array:
    dt = time / steps
    for _ in range(steps):
        k1 = rate(state)
        k2 = rate(state + dt / 2 * k1)
        k3 = rate(state + dt / 2 * k2)
        state = state + dt / 6 * (k1 + 2 * k2 + 2 * k3 + rate(state + dt * k3))
    return state


def fourier_sum(spectrum: NDArray[np.complex128], periods: tuple[float, float],
                points: Array) -> Array:
    """The series at every pair of the points."""
    first, second = (np.exp(2j * np.pi * np.outer(points, np.fft.fftfreq(n, period / n)))
                     for n, period in zip(spectrum.shape, periods))
    return np.array((first @ spectrum @ second.T).real)


@lru_cache(maxsize=None)
def periodic_flow_spectrum(modes_a: int = 128, modes_b: int = 192,
                           steps: int = 160) -> NDArray[np.complex128]:
    """A Fourier method with classical Runge-Kutta, in the coordinates a = x + y and b = x - y.

    The flow has the periods 1/2 in a and 1 in b. The discharges are along a and along b.
    """
    a, b = np.arange(modes_a)[:, None] / (2 * modes_a), np.arange(modes_b) / modes_b
    k_a, k_b = 2 * np.fft.fftfreq(modes_a, 1 / modes_a)[:, None], np.arange(modes_b // 2 + 1)
    dealias = np.exp(-36 * ((k_a / modes_a) ** 36 + (2 * k_b / modes_b) ** 36))
    gradient = 2j * np.pi * np.sqrt(2) * dealias

    def rate(state: Array) -> Array:
        h, p, q = state
        flux = np.fft.rfft2([p, q, p * p / h + h * h / 2, p * q / h, q * q / h + h * h / 2])
        return -np.fft.irfft2(gradient * (k_a * flux[[0, 2, 3]] + k_b * flux[[1, 3, 4]]))

    h = (1 + np.sin(2 * np.pi * a) ** 2) * np.ones_like(b)
    start = np.array([h, np.sqrt(2) * h * np.sin(2 * np.pi * b), 0 * h])
    state = runge_kutta(rate, start, 0.1, steps)
    return np.fft.fft2(state[0]) / (modes_a * modes_b)


def periodic_flow(cells: int) -> Array:
    """h[y, x] at the cell centres, where a and b are whole multiples of 1/cells."""
    index = np.arange(cells)
    table = fourier_sum(periodic_flow_spectrum(), (0.5, 1), index / cells)
    i, j = index, index[:, None]
    return np.array(table[(i + j + 1) % cells, (i - j) % cells])


@lru_cache(maxsize=None)
def kelvin_helmholtz_spectrum(modes_y: int = 256, modes_x: int = 48,
                              steps: int = 240) -> NDArray[np.complex128]:
    """Of the density, by the same method. The flow has the periods 2 in y and 1 in x."""
    y, x = 2 * np.arange(modes_y)[:, None] / modes_y, np.arange(modes_x) / modes_x
    k_y, k_x = np.fft.fftfreq(modes_y, 2 / modes_y)[:, None], np.arange(modes_x // 2 + 1)
    gradient = 2j * np.pi * np.exp(-36 * ((4 * k_y / modes_y) ** 36 + (2 * k_x / modes_x) ** 36))

    def rate(state: Array) -> Array:
        rho, m, n, energy = state
        u, v = m / rho, n / rho
        p = 0.4 * (energy - (m * u + n * v) / 2)
        flux = np.fft.rfft2([m, n, m * u + p, m * v, n * v + p, (energy + p) * u, (energy + p) * v])
        return -np.fft.irfft2(gradient * (k_x * flux[[0, 2, 3, 5]] + k_y * flux[[1, 3, 4, 6]]))

    across = np.minimum(y, 2 - y) * np.ones_like(x)
    band = (np.tanh(15 * (across + 0.5)) - np.tanh(15 * (across - 0.5))) / 2
    rho, u, v = 0.5 + 1.5 * band, band - 0.5, 0.1 * np.sin(2 * np.pi * x)
    start = np.array([rho, rho * u, rho * v, 1 / 0.4 + rho * (u * u + v * v) / 2])
    state = runge_kutta(rate, start, KELVIN_HELMHOLTZ_TIME, steps)
    return np.fft.fft2(state[0]) / (modes_y * modes_x)


def kelvin_helmholtz(cells: int) -> Array:
    """rho[y, x] at the cell centres."""
    return fourier_sum(kelvin_helmholtz_spectrum(), (2, 1), (2 * np.arange(cells) + 1) / cells - 1)


@lru_cache(maxsize=None)
def radial_dam_break(rings: int = 8192) -> tuple[Array, Array]:
    """Finite volumes in r from 0 to 1: MUSCL-Hancock with the MC limiter and the HLL flux."""
    edges = np.linspace(0, 1, rings + 1)
    r, dr = (edges[1:] + edges[:-1]) / 2, 1 / rings
    state = np.array([np.where(r < 0.5, 2.0, 1.0), 0 * r])

    def flux(s: Array) -> Array:
        return np.array([s[1], s[1] * s[1] / s[0] + s[0] * s[0] / 2])

    def rate(inner: Array, outer: Array, h: Array) -> Array:
        through_faces = (edges[:-1] * inner - edges[1:] * outer) / dr
        return np.array((through_faces + [0 * h, h * h / 2]) / r)

    steps = int(0.2 * 1.9 / (0.9 * dr))  # no wave is faster than 1.9
    for _ in range(steps):
        jumps = np.diff(state, prepend=state[:, :1], append=state[:, -1:])
        a, b = jumps[:, :-1], jumps[:, 1:]
        half = (a * b > 0) * np.sign(a) * np.minimum(np.minimum(abs(a), abs(b)), abs(a + b) / 4)
        middle = state + 0.1 / steps * rate(flux(state - half), flux(state + half), state[0])
        left = np.hstack([middle[:, :1], middle + half])
        right = np.hstack([middle - half, middle[:, -1:]])
        back, forth = (s[1] / s[0] + sign * np.sqrt(s[0]) for s, sign in ((left, -1), (right, 1)))
        hll = forth * (flux(left) - back * left) - back * (flux(right) - forth * right)
        hll /= forth - back
        state = state + 0.2 / steps * rate(hll[:, :-1], hll[:, 1:], middle[0])
    return r, state[0]


def cylindrical_dam_break(cells: int) -> Array:
    """h[y, x] at the cell centres."""
    x = (2 * np.arange(cells) + 1) / cells - 1
    return np.array(np.interp(np.hypot(x, x[:, None]), *radial_dam_break()))


def depth_error(case: str, h: Array) -> float:
    """The root mean square for the smooth flow, and the mean for the dam break."""
    if case == "periodic-flow":
        return float(np.sqrt(np.mean((h - periodic_flow(len(h))) ** 2)))
    return float(np.mean(abs(h - cylindrical_dam_break(len(h)))))


def density_error(rho: Array) -> float:
    """The mean, for kelvin-helmholtz."""
    return float(np.mean(abs(rho - kelvin_helmholtz(len(rho)))))
