"""The exact solution of the Riemann problem for the Euler equations, vacuum included."""

import numpy as np


def _velocity_gain(state, p, gamma):
    density, _, pressure = state
    if p > pressure:
        return (p - pressure) * np.sqrt(2 / (density * ((gamma + 1) * p + (gamma - 1) * pressure)))
    return 2 / (gamma - 1) * np.sqrt(gamma * pressure / density) * ((p / pressure) ** ((gamma - 1) / (2 * gamma)) - 1)


def _left_wave(state, p, speed, gamma):
    """The density at x / t = speed, left of the contact."""
    density, u, pressure = state
    sound = np.sqrt(gamma * pressure / density)
    if p > pressure:
        behind = density * ((gamma + 1) * p + (gamma - 1) * pressure) / ((gamma - 1) * p + (gamma + 1) * pressure)
        return np.where(speed < u - (p - pressure) / (density * _velocity_gain(state, p, gamma)), density, behind)
    in_fan = (2 + (gamma - 1) * (u - speed) / sound) / (gamma + 1)
    return density * np.clip(in_fan, (p / pressure) ** ((gamma - 1) / (2 * gamma)), 1) ** (2 / (gamma - 1))


def density(left, right, speed, gamma=3):
    """States are (density, velocity, pressure), and speed is x / t from the jump."""
    low, high = 0, 1e9
    for _ in range(200):
        p = (low + high) / 2
        opening = _velocity_gain(left, p, gamma) + _velocity_gain(right, p, gamma) + right[1] - left[1]
        low, high = (low, p) if opening > 0 else (p, high)
    contact = (left[1] - _velocity_gain(left, p, gamma) + right[1] + _velocity_gain(right, p, gamma)) / 2
    mirrored = (right[0], -right[1], right[2])
    return np.where(speed < contact, _left_wave(left, p, speed, gamma), _left_wave(mirrored, p, -speed, gamma))
