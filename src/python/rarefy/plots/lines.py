"""Curves: fields against x, and histories."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ..fields import axes_of, evaluate, extent, is_grid, is_line
from ..polynomials import count_along_axis
from .layout import NAMES, Runs, add_legend, chosen_fields, label, make_logarithmic, moment, panels
from .slices import plane_of


def along_x(state: xr.Dataset) -> xr.Dataset:
    """The nodal fields; in two or three dimensions, on the line through the middle."""
    if is_line(state):
        return state
    if not is_grid(state):
        x = np.linspace(*extent(state, "x"), 601)
    else:
        x = state.x.values[
            : state.sizes["edge"] - 1, : count_along_axis(state.sizes["node"], len(axes_of(state)))
        ].ravel()
    across = {axis: plane_of(state)[1].get(axis, sum(extent(state, axis)) / 2) for axis in axes_of(state)[1:]}
    return evaluate(state.drop_dims("velocity", errors="ignore"), x, **across)


def draw_profiles(states: Runs, fields: Sequence[str], log: bool) -> tuple[Figure, dict[tuple[str, str], Line2D]]:
    figure, axes = panels(len(fields))
    states = {title: along_x(state) for title, state in states.items()}
    lines = {}
    moments = {moment(state) for state in states.values()}
    for each, name in zip(axes, fields, strict=True):
        for title, state in states.items():
            legend = title if len(moments) == 1 else f"{title}, {moment(state)}"
            (lines[title, name],) = each.plot(state.x.values.ravel(), state[name].values.ravel(), label=legend)
            each.set(xlabel=label(state.x), ylabel=label(state[name]))
        if log:
            make_logarithmic(each)
        elif name.startswith(("stress", "heat_flux")):  # a constant flux would else show only its error, magnified
            each.axhline(0, color="gray", linewidth=0.6)
    if len(states) > 1:
        add_legend(axes[0], [lines[title, fields[0]] for title in states])
    figure.suptitle(moments.pop() if len(moments) == 1 else "")
    return figure, lines


def profiles(states: Runs, fields: Sequence[str] | None = None, log: bool = False) -> Figure:
    """Fields against x, for one state of each run. In two dimensions they are taken half way up."""
    return draw_profiles(states, chosen_fields(states, fields), log)[0]


def search(histories: Runs) -> Figure:
    """The residual, and each boundary's loads, against the iteration."""
    loads: tuple[str, ...] = ("force_x", "force_y", "torque", "heat", "mass_flow")
    if all("momentum_z" in rows for rows in histories.values()):
        loads = (*loads[:2], "force_z", "torque_x", "torque_y", *loads[2:])
    figure, axes = panels(1 + len(loads), columns=3)
    for title, rows in histories.items():
        run = f"{title}: " if len(histories) > 1 else ""
        axes[0].semilogy(rows.step[1:], rows.residual[1:], "o-", label=title)
        for name in (
            str(column).removesuffix("_impingement") for column in rows if str(column).endswith("_impingement")
        ):
            for each, load in zip(axes[1:], loads, strict=True):
                each.plot(rows.step[1:], rows[f"{name}_{load}"][1:], "o-", label=run + name)
    for each, name in zip(axes, ("residual", *loads), strict=True):
        each.set(xlabel="iteration", ylabel=name.replace("_", " "))
        each.xaxis.set_major_locator(MaxNLocator(integer=True))
    for each in axes[:2] if len(histories) > 1 else axes[1:2]:
        if each.lines:
            add_legend(each, list(each.lines))
    return figure


def history(histories: Runs, time_label: str = NAMES["time"]) -> Figure:
    """The totals and the moments of g against time, from rarefy.read_history; of a steady run, its search."""
    if all("residual" in rows and not rows.time.values.any() for rows in histories.values()):
        return search(histories)
    figure, axes = panels(6, columns=3)
    for column, name in enumerate(("mass", "momentum_x", "energy")):
        total, drift = axes[column], axes[column + 3]
        for title, rows in histories.items():
            total.plot(rows.time, rows[name] - rows[name][0], label=title)
            drift.plot(rows.time, rows[f"eps_mg_{name}"])
        total.set(xlabel=time_label, ylabel=f"change of total {name}")
        drift.set(xlabel=time_label, ylabel=rf"max $|\varepsilon \langle m g \rangle|$, {name}")
    if len(histories) > 1:
        add_legend(axes[0], list(axes[0].lines))
    return figure
