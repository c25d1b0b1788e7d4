"""`rarefy plot`, to which the program hands over."""

import argparse
import sys
from pathlib import Path

from . import FileError, InputError, plots, results

EXAMPLES = """Examples:
  rarefy plot output/sod
  rarefy plot output/thin output/dense --fields density pressure --output both.pdf
  rarefy plot output/sod --kind animation"""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="rarefy")
    plot = parser.add_subparsers(required=True).add_parser(
        "plot", description="Draw results", epilog=EXAMPLES, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    plot.add_argument("runs", nargs="+", type=Path, metavar="DIR", help="output folders, or frames")
    plot.add_argument("--kind", choices=["profiles", "distribution", "history", "animation"], default="profiles")
    plot.add_argument("--fields", nargs="+", help="for profiles and animations, by their names in a frame")
    plot.add_argument("--time", type=float, help="draw the frame nearest this time (default: the last)")
    plot.add_argument("-o", "--output", type=Path, help="the picture (default: KIND.png or .gif in the first folder)")
    return parser


def _draw(paths: list[Path], kind: str, fields: list[str] | None, time: float | None, file: Path) -> None:
    distinct = len({path.name for path in paths}) == len(paths)
    folders = {path.name if distinct and path.name else str(path): path for path in paths}
    runs = {title: results.open(path) for title, path in folders.items()}
    if kind == "animation":
        plots.animate(runs, file, fields)
        return
    if kind == "history":
        histories = {title: results.read_history(path) for title, path in folders.items()}
        figure = plots.history(histories, plots.label(next(iter(runs.values())).time))
    else:
        states = {title: plots.nearest(run, time) for title, run in runs.items()}
        figure = plots.profiles(states, fields) if kind == "profiles" else plots.phase_space(states)
    if file.suffix[1:].lower() not in figure.canvas.get_supported_filetypes():
        raise InputError(f"{file}: give --output a name that ends in .png, .pdf or .svg")
    figure.savefig(file, dpi=130)


def main() -> int:
    arguments = _parser().parse_args()
    first = arguments.runs[0]
    name = f"{arguments.kind}.{'gif' if arguments.kind == 'animation' else 'png'}"
    file = arguments.output or (first if first.is_dir() else first.parent) / name
    try:
        _draw(arguments.runs, arguments.kind, arguments.fields, arguments.time, file)
    except (InputError, FileError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 4
    print(f"The picture is in {file}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
