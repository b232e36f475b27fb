from .audit import fingerprint as fingerprint, measured_modes as measured_modes
from .bias import bias_curves as bias_curves
from .convergence import convergence_curves as convergence_curves
from .cuts import sections as sections
from .estimates import increment_correlations as increment_correlations, residual_histograms as residual_histograms
from .fields import animation as animation, heatmap as heatmap, surface as surface
from .growth import structure_curves as structure_curves, width_curves as width_curves
from .histograms import qv_histograms as qv_histograms
from .jumps import jump_animation as jump_animation, jump_heatmap as jump_heatmap, jump_surface as jump_surface
from .mesh_ratio import mesh_ratio_curves as mesh_ratio_curves
from .roughness import roughness_curve as roughness_curve
from .slider import with_slider as with_slider
