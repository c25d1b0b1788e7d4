"""Usage: figures.py FOLDER. Runs the examples of the paper's section 4, and draws its figures into FOLDER."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import runs
from published import EXAMPLES, PROGRAM

import rarefy
from rarefy.plots import NAMES, label, panels

FOLDER = Path(sys.argv[1])
MARKERS = {1: "^", 2: "d", 3: "s"}

# Argon at Mach 2.05: x / lambda1 and the normalised density. H. Alsmeyer, J. Fluid Mech. (1976),
# doi 10.1017/S0022112076001912, as digitised in the HERMES-AEROSPACE/mgme repository; every second point.
ALSMEYER = (
    (-6.498, -5.322, -3.514, -2.251, -1.332, -0.628, -0.107, 0.558, 1.089, 1.977, 3.261, 5.084, 6.866),
    (0.002, 0.008, 0.044, 0.125, 0.243, 0.372, 0.475, 0.614, 0.712, 0.837, 0.935, 0.982, 0.995),
)


def place(*name):
    return FOLDER / "runs" / "_".join(map(str, name))


def solve(name, example, overrides):
    command = [PROGRAM, "run", EXAMPLES / f"{example}.toml", "--output", place(*name), "--force", "-q", "--threads=1"]
    done = subprocess.run(
        command + [f"--set={key}={value}" for key, value in overrides.items()], capture_output=True, text=True
    )
    if done.returncode != 0:
        sys.exit(f"{place(*name)}: {done.stderr}")


def last(*name):
    return rarefy.open(place(*name)).isel(time=-1)


def save(figure, name, title):
    figure.suptitle(title)
    figure.savefig(FOLDER / f"{name}.png", dpi=90)


def draw(axes, state, name, nodes=None, **style):
    """A line through the nodes, or for a coarse run of so many nodes, a symbol at each element's middle."""
    if nodes:
        state = rarefy.evaluate(state[[name, "x_edge"]], (state.x_edge[1:].values + state.x_edge[:-1].values) / 2)
        style = {
            "marker": MARKERS[nodes],
            "linestyle": "",
            "markersize": 4,
            "fillstyle": "none",
            "label": f"NDG{nodes}",
        }
    axes.plot(state.x.values.ravel(), state[name].values.ravel(), **style)
    axes.set(xlabel="$x$", ylabel=label(state[name]))


def draw_f(axes, state, x, **style):
    f = rarefy.distribution(rarefy.evaluate(state, x))
    axes.plot(f.v, f, **style)
    axes.set(xlabel=NAMES["v"], ylabel=f"$f$ at $x = {x}$")


def moment_histories(name, box):
    figure, axes = panels(4)
    for each, (eps, size) in zip(axes, [(eps, size) for eps in (1, 1e-6) for size in (box, 2 * box)], strict=True):
        history = rarefy.read_history(place(name, eps, size)).isel(time=slice(1, None))
        for moment, m in (("mass", "1"), ("momentum_x", "v"), ("energy", "v^2/2")):
            each.semilogy(history.time, history[f"eps_mg_{moment}"], label=f"$m = {m}$")
        each.set(
            title=rf"$\varepsilon$ = {eps:g}, $V_c$ = {size}",
            xlabel="$t$",
            ylabel=r"max $|\varepsilon \langle m g \rangle|$",
        )
    axes[0].legend()
    save(figure, f"{name}_moments", f"{name}: the moments of g under the paper's projection")


def tube(name, box, x):
    profiles, axes = panels(4)
    distributions, (f_axes,) = panels(1)
    for eps in runs.KNUDSEN:
        state = last(name, eps, box)
        state[r"$Q / \varepsilon$"] = state.heat_flux_x / eps
        for each, field in zip(axes, ("density", "velocity_x", "temperature", r"$Q / \varepsilon$"), strict=True):
            draw(each, state, field, label=rf"$\varepsilon$ = {eps:g}", linewidth=1.1)
        draw_f(f_axes, state, x, label=rf"$\varepsilon$ = {eps:g}")
    for figure, kind in ((profiles, "profiles"), (distributions, "distribution")):
        figure.axes[0].legend(fontsize="small")
        save(figure, f"{name}_{kind}", f"{name}, NDG3, t = {float(state.time):g}")


def navier_stokes_limit():
    figure, axes = panels(3, columns=3)
    eps = np.array(runs.LIMIT_KNUDSEN)
    for each, name in zip(axes, ("density", "velocity_x", "temperature"), strict=True):
        pairs = [(last("limit", e, "micro-macro"), last("limit", e, "navier-stokes")) for e in runs.LIMIT_KNUDSEN]
        differences = [
            float((abs(a[name] - b[name]) * a.weight).sum() / (abs(a[name]) * a.weight).sum()) for a, b in pairs
        ]
        each.loglog(eps, differences, "o-", label="BGK against Navier-Stokes")
        each.loglog(eps, 5 * differences[-1] * (eps / eps[-1]) ** 2, "k:", label="slope 2")
        each.set(xlabel=r"$\varepsilon$", ylabel=f"relative difference of {NAMES[name]}")
    axes[0].legend()
    save(figure, "sod_navier_stokes", "sod, t = 0.01, no limiter")


def orders():
    figure, axes = panels(4)
    for each, eps in zip(axes, runs.ORDER_KNUDSEN, strict=True):
        draw(each, last("orders", eps, "fine"), "density", color="black", linewidth=0.8, label="800 elements")
        for nodes in MARKERS:
            draw(each, last("orders", eps, nodes), "density", nodes)
        each.set(title=rf"$\varepsilon$ = {eps:g}", xlim=(-6, 8))
    axes[0].legend(fontsize="small")
    save(figure, "shu_osher_orders", "shu_osher on 100 elements, M = 1")


def schemes():
    figure, axes = panels(2)
    for variant, style in ((1, "--"), (2, "-")):
        for flux in runs.FLUXES:
            for each, name in zip(axes, ("density", "heat_flux_x"), strict=True):
                draw(
                    each,
                    last("schemes", variant, flux),
                    name,
                    linestyle=style,
                    linewidth=1,
                    label=f"Scheme {'I' * variant}, {flux}",
                )
    axes[0].legend(fontsize="x-small")
    save(figure, "sod_schemes_and_fluxes", r"sod, $\varepsilon$ = 0.01")


def mixed_regime(key, orders, reference):
    figure, axes = panels(12, columns=3)
    for column, time in enumerate((0.1, 0.3, 0.45)):
        for nodes in ("fine", *orders):
            state = rarefy.open(place("mixed", key, nodes)).sel(time=time)
            line = {"color": "black", "linewidth": 0.8, "label": reference}
            symbols = {"marker": MARKERS.get(nodes), "linestyle": "", "markersize": 4, "fillstyle": "none"}
            draw_f(axes[column], state, 0, **(line if nodes == "fine" else symbols))
            for row, name in enumerate(("density", "velocity_x", "temperature"), 1):
                draw(axes[3 * row + column], state, name, None if nodes == "fine" else nodes, **line)
        axes[column].set(title=f"t = {time}", xlim=(-6, 6))
    axes[3].legend(fontsize="small")
    save(
        figure,
        f"mixed_regime_{key}",
        "mixed regime on 40 elements, "
        + (r"$a_0$ = 40, $\varepsilon_0$ = 0.001" if key == "direct" else f"$a_0$ = {key}"),
    )


def knudsen_profiles():
    figure, (axes,) = panels(1)
    for a0 in (11, 40):
        draw(axes, last("mixed", a0, "fine"), "knudsen", label=f"$a_0$ = {a0}")
    axes.legend()
    save(figure, "mixed_regime_knudsen", "")


def shock():
    """Not in the paper: the structure of a shock beside a measurement."""
    figure, (axes,) = panels(1)
    for model in runs.SHOCK_MODELS:
        state = last("shock", model)
        x, density = state.x.values.ravel(), state.density.values.ravel()
        rise = (density - density[0]) / (density[-1] - density[0])
        axes.plot(x - np.interp(0.5, np.maximum.accumulate(rise), x), rise, label=model, linewidth=1.1)
    axes.plot(*ALSMEYER, "ko", fillstyle="none", label="Alsmeyer")
    axes.set(xlim=(-8, 8), xlabel=r"$x / \lambda_1$", ylabel=r"$(\rho - \rho_1) / (\rho_2 - \rho_1)$")
    axes.legend(fontsize="small")
    save(figure, "normal_shock", "Argon at Mach 2.05")


def draw_all():
    for name, box in runs.MOMENT_BOXES.items():
        moment_histories(name, box)
    for name, (box, x) in runs.TUBES.items():
        tube(name, box, x)
    navier_stokes_limit()
    orders()
    schemes()
    for a0 in (11, 40):
        mixed_regime(a0, (1, 2, 3), "200 elements")
    mixed_regime("direct", (3,), "direct, 1000 cells")
    knudsen_profiles()
    shock()


if __name__ == "__main__":
    todo = runs.all_runs()
    print(f"Solving {len(todo)} cases; this takes some minutes", flush=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        list(pool.map(lambda name: solve(name, *todo[name]), todo))
    draw_all()
    print(f"The figures are in {FOLDER}")
