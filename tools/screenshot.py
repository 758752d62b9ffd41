#!/usr/bin/env python3
"""Turns a captured terminal into an SVG picture, such as share/doc/display.svg.

usage: tmux capture-pane -e -p | tools/screenshot.py 'TITLE' > picture.svg

Bars and blocks are drawn as shapes, so that they join up whatever fonts the viewer has.
"""

import itertools
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from html import escape

CELL_WIDTH, CELL_HEIGHT, LEFT, TOP, COLUMNS = 9, 20, 14, 52, 80
PALETTE = {32: "#4ade80", 33: "#facc15", 34: "#818cf8", 36: "#22d3ee", 39: "#d5dbe5"}
# The rectangles of a character, as left, top, width and height in its cell.
SHAPES: dict[str, list[tuple[float, float, float, float]]] = {
    **{chr(0x2580 + n): [(0, 20 - 2.5 * n, 9, 2.5 * n)] for n in range(1, 9)},
    "━": [(0, 8, 9, 4)],
    "╸": [(0, 8, 5, 4)],
    "─": [(0, 9.5, 9, 1)],
    "│": [(4, 0, 1, 20)],
    "┤": [(4, 0, 1, 20), (0, 9.5, 4, 1)],
}


@dataclass(frozen=True)
class Style:
    colour: int = 39
    bold: bool = False
    faint: bool = False

    def after(self, code: int) -> "Style":
        if code in PALETTE:
            return replace(self, colour=code)
        return {1: replace(self, bold=True), 2: replace(self, faint=True)}.get(code, Style())

    def fill(self) -> str:
        return "#7c8799" if self.faint else PALETTE[self.colour]


@dataclass(frozen=True)
class Cell:
    x: int
    y: int
    character: str
    style: Style


def cells(lines: list[str]) -> Iterator[Cell]:
    style = Style()
    for row, line in enumerate(lines):
        columns = itertools.count()
        for codes, character in re.findall(r"\x1b\[([0-9;]*)m|(.)", line):
            if character:
                x, y = LEFT + CELL_WIDTH * next(columns), TOP + CELL_HEIGHT * row
                yield Cell(x, y, character, style)
            elif codes != "49":  # the default background
                for code in codes.split(";"):
                    style = style.after(int(code or 0))


def elements(lines: list[str]) -> Iterator[str]:
    def run_of(cell: Cell) -> tuple[int, Style, bool, bool]:
        return cell.y, cell.style, cell.character in SHAPES, cell.character == " "

    for (y, style, is_shape, is_space), group in itertools.groupby(cells(lines), run_of):
        run = list(group)
        if is_shape:
            outline = "".join(
                f"M{cell.x + left:g} {y + top:g}h{width:g}v{height:g}h-{width:g}z"
                for cell in run
                for left, top, width, height in SHAPES[cell.character]
            )
            yield f'<path fill="{style.fill()}" shape-rendering="crispEdges" d="{outline}"/>'
        elif not is_space:
            weight = ' font-weight="bold"' if style.bold else ""
            text = escape("".join(cell.character for cell in run))
            yield f'<text x="{run[0].x}" y="{y + 15}" fill="{style.fill()}"{weight}>{text}</text>'


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    lines = sys.stdin.read().rstrip().split("\n")
    width, height = 2 * LEFT + CELL_WIDTH * COLUMNS, TOP + CELL_HEIGHT * len(lines) + 16
    print(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"',
        f'viewBox="0 0 {width} {height}" font-size="15"',
        "font-family=\"'DejaVu Sans Mono', Menlo, 'Liberation Mono', monospace\">",
        f'<rect width="{width}" height="{height}" rx="10" fill="#11161f"/>',
        f'<path d="M0 37.5h{width}" stroke="#263041"/>',
        f'<text x="{LEFT + CELL_WIDTH}" y="24" fill="#d5dbe5">{escape(sys.argv[1])}</text>',
        *elements(lines),
        "</svg>",
        sep="\n",
    )


if __name__ == "__main__":
    main()
