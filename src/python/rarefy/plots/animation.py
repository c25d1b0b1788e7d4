"""A run's frames as a GIF."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.figure import Figure

from .. import _core
from ..cases import PathLike
from ..fields import is_line
from .layout import Runs, chosen_fields, moment, nearest, panels
from .lines import along_x, draw_profiles
from .maps import drawable, fill, levels, nodal_values, shade

Scene = tuple[Figure, Callable[[Runs], None]]  # and what shows one state of each run in it


def _moving_profiles(runs: Runs, fields: Sequence[str], log: bool) -> Scene:
    figure, lines = draw_profiles({title: run.isel(time=0) for title, run in runs.items()}, fields, log)
    for (title, name), line in lines.items():
        assert line.axes is not None
        values = runs[title][name].values
        x = float(runs[title].x[0, 0])
        line.axes.update_datalim(np.array([(x, values.min()), (x, values.max())]))
        line.axes.autoscale_view()

    def show(states: Runs) -> None:
        for (title, name), line in lines.items():
            line.set_ydata(along_x(states[title])[name].values.ravel())

    return figure, show


def _moving_contours(runs: Runs, fields: Sequence[str], log: bool) -> Scene:
    keys = [(title, name) for title in runs for name in fields]
    figure, axes = panels(len(keys), columns=2 if len(runs) == 1 else len(fields))
    bands = {(title, name): levels(nodal_values(runs[title], name), log) for title, name in keys}
    for (title, name), each in zip(keys, axes, strict=True):
        shade(each, drawable(runs[title].isel(time=0), name), bands[title, name], log)

    def show(states: Runs) -> None:
        for (title, name), each in zip(keys, axes, strict=True):
            each.clear()
            each.set_title(title, fontsize="medium")
            fill(each, drawable(states[title], name), bands[title, name])

    return figure, show


def animate(runs: Runs, file: PathLike, fields: Sequence[str] | None = None, log: bool = False) -> None:
    """Saves the profiles, or the contours, at each frame of the first run; the others show their nearest frame."""
    if Path(file).suffix != ".gif":
        raise _core.InputError(f"{file}: an animation is a GIF. Give a name that ends in .gif")
    scene = _moving_profiles if any(map(is_line, runs.values())) else _moving_contours
    figure, show = scene(runs, chosen_fields(runs, fields), log)
    first = next(iter(runs.values()))
    writer = PillowWriter(fps=8)
    with writer.saving(figure, Path(file), dpi=90):
        for number, time in enumerate(first.time.values):
            state = first.isel(time=number)
            show({title: state if run is first else nearest(run, float(time)) for title, run in runs.items()})
            figure.suptitle(moment(state))
            writer.grab_frame()
