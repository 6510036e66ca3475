"""Figures, the HTML report and exports, all made from a study's results.

Public here are the `plot_...` functions of the modules in `plots`, and the `export_...` functions of `export_fragility`
and `export_opensees`.
"""
