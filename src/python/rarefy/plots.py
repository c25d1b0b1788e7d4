"""Pictures of results. Each function returns a matplotlib Figure, and needs no display."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.animation import FuncAnimation
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from . import _core
from .cases import PathLike
from .fields import distribution

Runs = Mapping[str, xr.Dataset]  # by label

NAMES = {
    "density": r"density $\rho$",
    "velocity_x": "velocity $u_x$",
    "velocity_y": "velocity $u_y$",
    "temperature": "temperature $T$",
    "pressure": "pressure $p$",
    "heat_flux_x": "heat flux $q_x$",
    "heat_flux_y": "heat flux $q_y$",
    "stress_xx": r"stress $\sigma_{xx}$",
    "stress_xy": r"stress $\sigma_{xy}$",
    "knudsen": r"$\varepsilon$",
    "x": "$x$",
    "v": "velocity $v$",
    "f": "distribution $f$",
    "time": "time $t$",
}


def label(field: xr.DataArray) -> str:
    name = NAMES.get(str(field.name), str(field.name))
    return f"{name}  [{field.attrs['units']}]" if "units" in field.attrs else name


def panels(count: int, columns: int = 2) -> tuple[Figure, list[Axes]]:
    columns = min(count, columns)
    rows = -(-count // columns)
    figure = Figure(figsize=(4.4 * columns + 0.4, 2.9 * rows + 0.5), layout="constrained")
    axes = [figure.add_subplot(rows, columns, i + 1) for i in range(count)]
    for each in axes:
        each.grid(alpha=0.25)
    return figure, axes


def _moment(state: xr.Dataset) -> str:
    if "\nsteady = " in state.attrs["case"]:
        return "steady state" if state.attrs.get("status") == "done" else f"iteration {int(state.step)}"
    return f"t = {float(state.time):.4g} {state.time.attrs.get('units', '')}"


def _chosen_fields(runs: Runs, fields: Sequence[str] | None) -> Sequence[str]:
    shared = [name for name in NAMES if all(name in run and "node" in run[name].dims for run in runs.values())]
    if unknown := [name for name in fields or () if name not in shared]:
        raise _core.InputError(f"no field is called {unknown[0]}. Choose from {', '.join(shared)}")
    if "velocity_y" in shared:
        return fields or ("density", "velocity_y", "temperature", "pressure", "stress_xy", "heat_flux_x")
    return fields or ("density", "velocity_x", "temperature", "heat_flux_x")


def _draw_profiles(states: Runs, fields: Sequence[str]) -> tuple[Figure, dict[tuple[str, str], Line2D]]:
    figure, axes = panels(len(fields))
    lines = {}
    moments = {_moment(state) for state in states.values()}
    for each, name in zip(axes, fields, strict=True):
        for title, state in states.items():
            legend = title if len(moments) == 1 else f"{title}, {_moment(state)}"
            (lines[title, name],) = each.plot(state.x.values.ravel(), state[name].values.ravel(), label=legend)
            each.set(xlabel=label(state.x), ylabel=label(state[name]))
        if name.startswith(("stress", "heat_flux")):  # a constant flux would else show only its error, magnified
            each.axhline(0, color="gray", linewidth=0.6)
    if len(states) > 1:
        axes[0].legend(fontsize="small")
    figure.suptitle(moments.pop() if len(moments) == 1 else "")
    return figure, lines


def profiles(states: Runs, fields: Sequence[str] | None = None) -> Figure:
    """Fields against x, for one state of each run."""
    return _draw_profiles(states, _chosen_fields(states, fields))[0]


def phase_space(states: Runs) -> Figure:
    """f(x, v), a panel for each state."""
    figure, axes = panels(len(states))
    for each, (title, state) in zip(axes, states.items(), strict=True):
        f = distribution(state)
        values = f.values.reshape(-1, f.sizes["velocity"]).T
        mesh = each.pcolormesh(state.x.values.ravel(), f.v.values, values, shading="gouraud", cmap="magma")
        each.set(xlabel=label(state.x), ylabel=label(f.v), title=f"{title}, {_moment(state)}")
        each.grid(visible=False)
        figure.colorbar(mesh, label=label(f))
    return figure


def history(histories: Runs, time_label: str = NAMES["time"]) -> Figure:
    """The totals and the moments of g against time, from rarefy.read_history."""
    figure, axes = panels(6, columns=3)
    for column, name in enumerate(("mass", "momentum_x", "energy")):
        total, moment = axes[column], axes[column + 3]
        for title, rows in histories.items():
            total.plot(rows.time, rows[name] - rows[name][0], label=title)
            moment.plot(rows.time, rows[f"eps_mg_{name}"])
        total.set(xlabel=time_label, ylabel=f"change of total {name}")
        moment.set(xlabel=time_label, ylabel=rf"max $|\varepsilon \langle m g \rangle|$, {name}")
    if len(histories) > 1:
        axes[0].legend(fontsize="small")
    return figure


def animate(runs: Runs, file: PathLike, fields: Sequence[str] | None = None) -> None:
    """Saves the profiles at each frame of the first run; the others show their nearest frame."""
    if Path(file).suffix != ".gif":
        raise _core.InputError(f"{file}: an animation is a GIF. Give a name that ends in .gif")
    fields = _chosen_fields(runs, fields)
    figure, lines = _draw_profiles({title: run.isel(time=0) for title, run in runs.items()}, fields)
    for (title, name), line in lines.items():
        assert line.axes is not None
        values = runs[title][name].values
        x = float(runs[title].x[0, 0])
        line.axes.update_datalim(np.array([(x, values.min()), (x, values.max())]))
        line.axes.autoscale_view()
    first = next(iter(runs.values()))

    def show(number: int) -> list[Line2D]:
        for (title, name), line in lines.items():
            state = first.isel(time=number) if runs[title] is first else nearest(runs[title], float(first.time[number]))
            line.set_ydata(state[name].values.ravel())
        figure.suptitle(_moment(first.isel(time=number)))
        return list(lines.values())

    FuncAnimation(figure, show, frames=first.sizes["time"]).save(Path(file), writer="pillow", fps=8, dpi=90)


def nearest(run: xr.Dataset, time: float | None) -> xr.Dataset:
    """The frame nearest this time, or the last."""
    return run.isel(time=-1 if time is None else int(np.abs(run.time.values - time).argmin()))
