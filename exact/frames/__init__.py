"""Plane frames of straight, rigidly joined members."""

from exact.frames.model import Frame, load

__all__ = ["Frame", "load"]
