"""Sampling from a known truth, to see how estimates and their intervals behave."""

from measures.inference.simulation.regions import RegionSimulation, simulate_regions
from measures.inference.simulation.result import Simulation
from measures.inference.simulation.saito import saito_study
from measures.inference.simulation.sample_size import SampleSize, sample_size
from measures.inference.simulation.simulate import simulate, simulation_seconds

__all__ = [
    "RegionSimulation",
    "SampleSize",
    "Simulation",
    "saito_study",
    "sample_size",
    "simulate",
    "simulate_regions",
    "simulation_seconds",
]
