"""The charts' colours. Each can be read as text on its background (WCAG AA)."""

from typing import Any

INK = "#1c2733"
MUTED = "#5a6675"
REFERENCE = "#6b7684"
ACCENT = "#0b62c4"
GRID = "#e8ecf1"
ZERO = "#aab3bf"
PAPER = "#ffffff"
# One for each pin. Every line is labelled too, so colour is never the only cue.
OPTIONS = (ACCENT, "#c2410c", "#00796b", "#a21caf", "#7a5c00", "#312e81")
HEAT = ("#f1f6fd", "#d3e4f8", "#a9c9f1", "#7cace8", "#3f86d8", ACCENT, "#08458b", "#041f42")  # low to high

_DARK = {
    INK: "#f2f5f9",
    MUTED: "#b4bfcc",
    REFERENCE: "#a3aebb",
    GRID: "#2e3a48",
    ZERO: "#66727f",
    PAPER: "#1a232e",
} | dict(zip(OPTIONS, ("#6cb2ff", "#ff9d66", "#4fd8c0", "#f09cf5", "#ecd053", "#c9c6ff"), strict=True))
_BAND_OPACITY = 0.14


def band_colour(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{_BAND_OPACITY})"


_ON_DARK = _DARK | {band_colour(light): band_colour(dark) for light, dark in _DARK.items()}


def on_dark(node: Any, is_colour: bool = False) -> Any:
    """A figure or a table, with each colour replaced by its match for a dark background."""
    if isinstance(node, dict):
        return {key: on_dark(value, key.endswith(("color", "colours"))) for key, value in node.items()}
    if isinstance(node, list) and (is_colour or (node and isinstance(node[0], dict))):
        return [on_dark(item, is_colour) for item in node]
    return _ON_DARK.get(node, node) if is_colour else node
