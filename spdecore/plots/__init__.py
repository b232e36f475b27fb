"""Results in, Plotly figures out. The names in `__all__` are public, and work in a notebook."""

from spdecore.plots.fields import animation, heatmap, surface
from spdecore.plots.jumps import jump_animation, jump_heatmap, jump_surface

__all__ = ["animation", "heatmap", "jump_animation", "jump_heatmap", "jump_surface", "surface"]
