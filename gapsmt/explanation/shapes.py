"""The SVG elements that drawings are made of. All of the user's text passes through `escaped`."""

import html
import unicodedata
from typing import NamedTuple

from rich.cells import cell_len

from gapsmt.explanation.derivation import is_right_to_left
from gapsmt.explanation.document import GREY, INK, colour_of, visible

FONT_SIZE = 16
_FONTS = "system-ui, -apple-system, 'Segoe UI', 'Noto Sans', Helvetica, Arial, sans-serif"


class Shape(NamedTuple):
    """Elements within a box that starts at the origin."""

    width: float
    height: float
    markup: str

    def at(self, x: float, y: float) -> str:
        return f'<g transform="translate({x:.1f} {y:.1f})">{self.markup}</g>'

    def svg(self, title: str, attributes: str = "") -> str:
        width, height = f"{self.width:.0f}", f"{self.height:.0f}"
        return (
            f'<svg{attributes} width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
            f'role="img" font-family="{_FONTS}" font-size="{FONT_SIZE}" text-anchor="middle">'
            f"<title>{escaped(title)}</title>\n{self.markup}</svg>"
        )


def escaped(text: str) -> str:
    """Text escaped for XML. So are dollars, since a notebook reads TeX between two of them."""
    return html.escape(visible(text)).replace("$", "&#36;")


def text_width(text: str, size: float = FONT_SIZE) -> float:
    """The reader's font is unknown, so this width is an estimate for a wide one."""
    return size * sum(map(_ems, visible(text)))


def label(x: float, y: float, text: str, fill: str = GREY, size: float = FONT_SIZE) -> str:
    """Text centred on a point."""
    direction = ' direction="rtl"' if is_right_to_left(text) else ""
    return (
        f'<text x="{x:.1f}" y="{y + 0.35 * size:.1f}" fill="{fill}" font-size="{size}"{direction}>'
        f"{escaped(text)}</text>\n"
    )


def box(x: float, y: float, width: float, height: float, paint: str) -> str:
    """A rounded box centred on a point."""
    return (
        f'<rect x="{x - width / 2:.1f}" y="{y - height / 2:.1f}" width="{width:.1f}" '
        f'height="{height}" rx="7" {paint}/>'
    )


def badge(x: float, y: float, step: int) -> str:
    fill, line = colour_of(step)
    paint = f'fill="{fill}" stroke="{line}" stroke-width="1.5"'
    circle = f'<circle cx="{x:.1f}" cy="{y:.1f}" r="11" {paint}/>'
    return circle + label(x, y, str(step + 1), INK, 12 if step < 99 else 9)


def _ems(character: str) -> float:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    if cell_len(character) == 2:
        return 1.05
    if character in " iljtfrI.,:;!'’|()":
        return 0.35
    if character in "mwMW@%&…◇œæжшщюы—":
        return 0.92
    return 0.72 if character.isupper() else 0.61
