#!/usr/bin/env python3
"""Draws docs/performance.svg from the first table of docs/performance.md."""

import math
from html import escape
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"
SERIES = {"glassbox": "#0072b2", "GL": "#e69f00"}
LEFT, TOP, DECADE, ROW = 150, 50, 110, 17
# Times run from 1 ms to 100 s. The column after that is for what was not proved.
FIRST, LAST = -3, 2


def first_table() -> list[dict[str, str]]:
    page = (DOCS / "performance.md").read_text()
    lines = page[page.index("| Theorem |") :].split("\n\n")[0].splitlines()
    header, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in lines)
    return [dict(zip(header, row)) for row in rows]


def x_of(exponent: float) -> float:
    return LEFT + DECADE * (exponent - FIRST)


def mark(series: int, x: float, y: float) -> str:
    """The shapes differ too, so that the chart reads without its colours."""
    shape = ["M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", "M-3.5-3.5h7v7h-7z"][series]
    return f'<path transform="translate({x:.1f} {y})" d="{shape}" fill="{list(SERIES.values())[series]}"/>'


def main() -> None:
    rows = first_table()
    width, bottom = x_of(LAST) + 110, TOP + ROW * len(rows)
    parts = [f'<rect width="{width}" height="{bottom + 30}" fill="white"/>']
    for exponent, label in zip(range(FIRST, LAST + 1), ["1 ms", "10 ms", "100 ms", "1 s", "10 s", "100 s"]):
        parts.append(f'<path d="M{x_of(exponent)} {TOP - 10}V{bottom}" stroke="#ccc"/>')
        parts.append(f'<text x="{x_of(exponent)}" y="{bottom + 16}" text-anchor="middle">{label}</text>')
    parts.append(f'<text x="{x_of(LAST) + 62}" y="{bottom + 16}" text-anchor="middle">not proved</text>')
    for series, name in enumerate(SERIES):
        parts += [mark(series, LEFT + 110 * series, 18), f'<text x="{LEFT + 110 * series + 10}" y="22">{name}</text>']
    for number, row in enumerate(rows):
        y = TOP + ROW * number
        parts.append(f'<path d="M{LEFT} {y}H{width - 20}" stroke="#eee"/>')
        parts.append(f'<text x="{LEFT - 10}" y="{y + 4}" text-anchor="end">{escape(row["Theorem"])}</text>')
        for series, name in enumerate(SERIES):
            seconds = row[f"{name}, s"]
            x = x_of(LAST) + 54 + 16 * series if seconds == "-" else x_of(math.log10(float(seconds)))
            parts.append(mark(series, x, y))
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{bottom + 30}" font-family="sans-serif" font-size="12">'
    (DOCS / "performance.svg").write_text("\n".join([opening, *parts, "</svg>\n"]))


if __name__ == "__main__":
    main()
