"""Usage: example_figures.py FOLDER. Draws the manual's pictures of the examples with openings."""

import sys
from pathlib import Path

import numpy as np

import rarefy
from rarefy.plots import panels, profiles

FOLDER = Path(sys.argv[1])


def micro_channel():
    state = rarefy.run(rarefy.example("micro_channel")).isel(time=-1)
    return profiles({"micro_channel": state}, ["pressure", "velocity_x"])


def slit():
    x, y = np.linspace(-2, 2, 200), np.linspace(0, 2, 100)
    near = rarefy.evaluate(rarefy.run(rarefy.example("slit")).isel(time=-1), x, y)
    figure, (axes,) = panels(1)
    figure.set_size_inches(7.5, 3.6)
    shade = axes.contourf(x, y, np.log10(near.density.clip(1e-3)), np.linspace(-2, 0, 21), extend="both")
    axes.streamplot(x, y, near.velocity_x.values, near.velocity_y.values, color="white", linewidth=0.7, arrowsize=0.8)
    axes.plot([0, 0], [0.5, 2], color="black", linewidth=3)
    axes.set(xlabel="x", ylabel="y", aspect="equal", xlim=(-2, 2), ylim=(0, 2))
    axes.grid(False)
    figure.colorbar(shade, label=r"$\log_{10} \rho$", shrink=0.8)
    return figure


def pump_down():
    frames = rarefy.run(rarefy.example("pump_down"), {"output.every": 1e-4})
    pressure = frames.pressure.weighted(frames.weight).mean(("element", "node"))
    rate = 0.2 * np.sqrt(208.2 * 300 / (2 * np.pi)) / 0.06
    figure, (axes,) = panels(1)
    axes.semilogy(1e3 * frames.time, pressure, label="mean pressure")
    axes.semilogy(1e3 * frames.time, 0.5 * np.exp(-rate * frames.time), ":", label=r"$p_0 \exp(-t S / V)$")
    axes.set(xlabel="t  [ms]", ylabel="p  [Pa]")
    axes.legend()
    return figure


if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    for draw in (micro_channel, slit, pump_down):
        draw().savefig(FOLDER / f"{draw.__name__}.png", dpi=110)
