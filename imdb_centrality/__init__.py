"""Who stood at the centre of the film world, and when."""

__version__ = "1.0.0"
