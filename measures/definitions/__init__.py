"""The measures: pairs of masses, a score for each pair, and a mean of the scores."""

from measures.definitions.catalogue import MEASURES, Measure, get_measure
from measures.definitions.evaluate import gradients, values

__all__ = ["MEASURES", "Measure", "get_measure", "gradients", "values"]
