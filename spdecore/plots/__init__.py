"""Results in, Plotly figures out. The names in `__all__` are public, and work in a notebook."""

from spdecore.plots.fields import animation, heatmap, surface

__all__ = ["animation", "heatmap", "surface"]
