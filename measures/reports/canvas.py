"""matplotlib's bitmap canvas, but measuring each piece of text only once in a process."""

from typing import Any

from cachetools import LRUCache
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg

# matplotlib's own cache lasts for one renderer, and each figure goes through two.
_MEASURED: LRUCache[Any, tuple[float, float, float]] = LRUCache(4000)


class _Renderer(RendererAgg):
    def get_text_width_height_descent(
        self, s: str, prop: Any, ismath: Any
    ) -> tuple[float, float, float]:
        key = (s, prop.copy(), ismath, self.dpi)
        if key not in _MEASURED:
            _MEASURED[key] = super().get_text_width_height_descent(s, prop, ismath)
        return _MEASURED[key]


class Canvas(FigureCanvasAgg):
    """Use it while holding the figures' lock."""

    def get_renderer(self) -> RendererAgg:
        renderer = super().get_renderer()
        renderer.__class__ = _Renderer
        return renderer
