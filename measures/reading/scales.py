"""A released import path. The scales are listed in ``labels/scales.py``."""

from measures.reading.labels.scales import on_one_scale, scale_ranks

__all__ = ["on_one_scale", "scale_ranks"]
