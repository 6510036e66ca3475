"""Solvers for the members of `rcdeg.structure`: OpenSees, and a compiled twin for time histories."""
