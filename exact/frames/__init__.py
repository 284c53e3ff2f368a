"""Plane frames of straight, rigidly joined members."""

from exact.frames.model import Frame, load
from exact.frames.solution import FrameSolution, Influence, solve

__all__ = ["Frame", "FrameSolution", "Influence", "load", "solve"]
