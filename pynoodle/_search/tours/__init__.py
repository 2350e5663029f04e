"""Lifts operators on a circuit to patterns of cuts, and prepares the data to search with.

Tours are arrays of successors, counted from 0. See docs/lifting.md.
"""

from pynoodle._search.tours.lifting import lift
from pynoodle._search.tours.patterns import Lifting
from pynoodle._search.tours.problem import Routes, TourProblem

__all__ = ["Lifting", "Routes", "TourProblem", "lift"]
