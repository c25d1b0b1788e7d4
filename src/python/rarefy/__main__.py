"""`rarefy plot`, to which the program hands over."""

import argparse
import os
import sys
from collections.abc import Callable
from pathlib import Path

from matplotlib.figure import Figure

from . import FileError, InputError, plots, results
from .fields import is_line
from .plots.layout import literal, make_logarithmic

EXAMPLES = """Examples:
  rarefy plot output/sod
  rarefy plot output/thin output/dense --fields density pressure --output both.pdf
  rarefy plot output/sod --kind animation
  rarefy plot output/cavity --kind streamlines
  rarefy plot output/elbow --slice z=0.01"""

KINDS = ["profiles", "contours", "streamlines", "heat-flux", "distribution", "history", "animation", "mesh", "surface"]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="rarefy")
    plot = parser.add_subparsers(required=True).add_parser(
        "plot", description="Draw results", epilog=EXAMPLES, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    plot.add_argument("runs", nargs="+", type=Path, metavar="DIR", help="output folders, or frames")
    plot.add_argument("--kind", choices=KINDS, help="default: profiles, or contours in two and three dimensions")
    plot.add_argument("--slice", metavar="AXIS=VALUE", help="the plane to draw of a solid (default: z, half way)")
    plot.add_argument("--fields", nargs="+", help="for profiles, contours and animations, by their names in a frame")
    plot.add_argument("--log", action="store_true", help="a logarithmic scale, as for a pressure that spans decades")
    plot.add_argument("--time", type=float, help="draw the frame nearest this time (default: the last)")
    plot.add_argument("-o", "--output", type=Path, help="the picture (default: KIND.png or .gif in the first folder)")
    return parser


def _readable(name: str | Path) -> str:
    return os.fsencode(name).decode(errors="backslashreplace")


def _title(name: str | Path) -> str:
    return literal(_readable(name))


def _draw(
    paths: list[Path],
    kind: str | None,
    fields: list[str] | None,
    time: float | None,
    file: Path | None,
    log: bool,
    plane: str | None,
) -> Path:
    distinct = len({path.name for path in paths}) == len(paths)
    folders = {_title(path.name if distinct and path.name else path): path for path in paths}
    runs = {title: results.open(path) for title, path in folders.items()}
    if plane is not None:
        runs = {title: plots.sliced(run, plane) for title, run in runs.items()}
    kind = kind or ("profiles" if any(map(is_line, runs.values())) else "contours")
    name = f"{kind}.{'gif' if kind == 'animation' else 'png'}"
    file = file or (paths[0] if paths[0].is_dir() else paths[0].parent) / name
    if kind == "animation":
        plots.animate(runs, file, fields, log)
        return file
    if kind == "history":
        histories = {title: results.read_history(path) for title, path in folders.items()}
        figure = plots.history(histories, plots.label(next(iter(runs.values())).time))
        for each in figure.axes if log else ():
            make_logarithmic(each)
    else:
        states = {title: plots.nearest(run, time) for title, run in runs.items()}
        of_fields = {"profiles": plots.profiles, "contours": plots.contours}
        others: dict[str, Callable[[plots.Runs, bool], Figure]] = {
            "streamlines": plots.streamlines,
            "heat-flux": plots.heat_flux_lines,
            "distribution": plots.phase_space,
            "mesh": lambda states, log: plots.mesh(states),
            "surface": plots.surface,
        }
        figure = of_fields[kind](states, fields, log) if kind in of_fields else others[kind](states, log)
    if file.suffix[1:].lower() not in figure.canvas.get_supported_filetypes():
        raise InputError(f"{file}: give --output a name that ends in .png, .pdf or .svg")
    figure.savefig(file, dpi=130)
    return file


def main() -> int:
    given = _parser().parse_args()
    try:
        file = _draw(given.runs, given.kind, given.fields, given.time, given.output, given.log, given.slice)
    except (InputError, FileError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 4
    print(f"The picture is in {_readable(file)}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
