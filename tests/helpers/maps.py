"""Maps of the unit square, as users write them."""

import numpy as np
from scipy import integrate

import tailtiles as tt


def gamma(u, v):
    return -np.log(u) - np.log(v)


def box_muller(u, v):
    return np.sqrt(-2 * np.log(u)) * np.cos(2 * np.pi * v)


def linnik(u, v, alpha=1.5):
    """A Laplace variable times an independent scale. It jumps at v = 1/2, which gives the sign."""
    angle = alpha * np.pi / 2
    scale = (np.sin(angle) / np.tan(angle * (2 * v % 1)) - np.cos(angle)) ** (1 / alpha)
    return np.where(v < 0.5, 1, -1) * np.log(u) * scale


def linnik_sf(x, alpha=1.5):
    """For x > 0, as a mixture of exponentials."""
    angle = alpha * np.pi / 2

    def mixed(t):
        power = (t / x) ** alpha
        return np.exp(-t) * power / t / (1 + power**2 + 2 * power * np.cos(angle))

    return np.sin(angle) / np.pi * integrate.quad(mixed, 0, 60, epsabs=0, epsrel=1e-10)[0]


def papers_mittag_leffler(u, v, alpha=0.9):
    angle = alpha * np.pi
    return -np.log(u) * (np.sin(angle) / np.tan(angle * v) - np.cos(angle)) ** (1 / alpha)


def mirrored_stable(u, v, alpha=1.8):
    """The paper's map, with its right tail at v = 0, and no rounding of v on the way."""
    phi, cosine = np.pi * (0.5 - v), np.sin(np.pi * v)
    inner = -np.log(u) / np.cos((1 - alpha) * phi)
    return np.sin(alpha * phi) * cosine ** (-1 / alpha) * inner ** (1 - 1 / alpha)


def kanter(u, v, a=0.7):
    """The one-sided stable law whose Laplace transform is exp(-s^a)."""
    p = np.pi * v
    ratio = np.sin((1 - a) * p) / -np.log(u)
    return np.sin(a * p) / np.sin(p) ** (1 / a) * ratio ** ((1 - a) / a)


def kanters_law(a=0.7):
    return tt.Stable(a, 1, scale=np.cos(np.pi * a / 2) ** (1 / a))


def chambers_mallows_stuck(u, v, alpha, beta):
    phi, tau = np.pi * (v - 0.5), beta * np.tan(np.pi * alpha / 2)
    angle = alpha * phi + np.arctan(tau)
    first = (1 + tau**2) ** (1 / (2 * alpha)) * np.sin(angle) / np.cos(phi) ** (1 / alpha)
    return first * (np.cos(phi - angle) / -np.log(u)) ** ((1 - alpha) / alpha)


def bailey(u, v, degrees=4):
    """Student's t."""
    return np.sqrt(degrees * (u ** (-2 / degrees) - 1)) * np.cos(2 * np.pi * v)
