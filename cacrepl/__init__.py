"""An interactive proof assistant for the Calculus of Algebraic Constructions."""

__version__ = "0.1.0"
