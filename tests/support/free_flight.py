"""Free molecules between diffuse walls, from view factors alone; and the meshes of such cases."""

from itertools import pairwise

import meshes
import numpy as np


def _cross(a, b):
    return (a.conj() * b).imag


def _taut_strings(points, corners):
    """The shortest paths between points on the border of a polygon, inside it. Both run anticlockwise."""
    start, end = points[:, None], points[None, :]
    lengths = np.abs(end - start)
    along = np.roll(points, -1) - points
    before = np.roll(along, 1)
    sides = [_cross(edge[:, None], end - start) > -1e-9 for edge in (along, before)]
    is_reflex = _cross(before, along) < -1e-9
    is_free = np.where(is_reflex[:, None], sides[0] | sides[1], sides[0] & sides[1])
    for a, b in zip(corners, np.roll(corners, -1), strict=True):
        straddles = _cross(b - a, start - a) * _cross(b - a, end - a) < -1e-9
        is_free &= ~(straddles & (_cross(end - start, a - start) * _cross(end - start, b - start) < -1e-9))
    lengths[~(is_free & is_free.T)] = np.inf
    for corner in np.flatnonzero(is_reflex):
        lengths = np.minimum(lengths, lengths[:, corner, None] + lengths[None, corner, :])
    return lengths


def _passed(corners, outlet, fineness):
    counts = [fineness * int(np.ceil(abs(b - a) - 1e-9)) for a, b in zip(corners, np.roll(corners, -1), strict=True)]
    edge = np.repeat(np.arange(len(corners)), counts)
    shares = np.concatenate([np.arange(count) / count for count in counts])
    points = corners[edge] + shares * (np.roll(corners, -1) - corners)[edge]
    strings = _taut_strings(points, corners)
    shifted = np.roll(strings, -1, 0)
    exchange = (strings + np.roll(shifted, -1, 1) - shifted - np.roll(strings, -1, 1)) / 2  # by Hottel's rule
    np.fill_diagonal(exchange, 0)
    inlet = edge == len(corners) - 1
    is_wall = ~inlet & (edge != outlet)
    brightness = np.linalg.solve(
        np.eye(len(edge)) - is_wall[:, None] * exchange / exchange.sum(1)[:, None], 1.0 * inlet
    )
    return (exchange @ brightness)[edge == outlet].sum() / exchange[inlet].sum()


class Channel:
    """Of height 1, in straight legs of (length, degrees)."""

    def __init__(self, *legs):
        self.legs = legs
        directions = [np.exp(1j * np.radians(angle)) for _, angle in legs]
        middle = np.cumsum([0] + [length * along for (length, _), along in zip(legs, directions, strict=True)])
        mitres = [(a + b) / (1 + (a.conjugate() * b).real) for a, b in pairwise(directions)]
        across = 0.5j * np.array([directions[0], *mitres, directions[-1]])
        self.lower, self.upper = middle - across, middle + across

    def transmission(self):
        """By Clausing's equation on even panels, extrapolated to fine ones."""
        coarse, fine = (_passed(np.append(self.lower, self.upper[::-1]), len(self.legs), n) for n in (3, 6))
        return fine + (fine - coarse) / 3

    def write(self, path, columns=10, rows=3):
        """So many columns to a leg, crowded at its ends."""

        def shape(u, v):
            leg, share = divmod(u * len(self.legs), 1)
            place = leg + (1 - np.cos(np.pi * share)) / 2
            lower, upper = (np.interp(place, range(len(wall)), wall) for wall in (self.lower, self.upper))
            at = lower + v * (upper - lower)
            return at.real, at.imag

        return meshes.write(path, shape, columns * len(self.legs), rows, names=("tank", "pump", "wall", "wall"))


def beam_of_channel(length, distance, count=2_000_000):
    """Test particles enter a channel of height 1. Returns where those that pass it hit a screen, off its axis."""
    draw = np.random.default_rng(1).uniform
    at = 1j * draw(-0.5, 0.5, count)
    normal, hits = np.ones(count), []
    while at.size:
        flight = normal * np.exp(1j * np.arcsin(draw(-1, 1, at.size)))  # the cosine law
        side = np.sign(flight.imag)
        end = at + flight * (0.5 * side - at.imag) / flight.imag
        hits.append((at + flight * (length + distance - at.real) / flight.real).imag[end.real > length])
        stays = (end.real > 0) & (end.real <= length)
        at, normal = end[stays], -1j * side[stays]
    return np.concatenate(hits), count


def strips(width, distance, low, high):
    """The share of a strip's molecules that reach this part of a parallel screen, by crossed strings."""
    near, far = (np.hypot(distance, [low - edge, high - edge]) for edge in (width / 2, -width / 2))
    return (far[1] + near[0] - far[0] - near[1]) / (2 * width)


def discs(radius, distance, other):
    """Likewise from a disc to another on its axis (Howell's catalogue of view factors, C-41)."""
    total = radius**2 + distance**2 + other**2
    return 2 * other**2 / (total + np.sqrt(total**2 - 4 * (radius * other) ** 2))
