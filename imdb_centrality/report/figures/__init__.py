"""Figures, written as SVG for any width."""
