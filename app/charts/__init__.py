"""Pure functions from results to charts. Each describes a `Plot`: marks between two axes, in pixels at a font of 16.

Three renderers read that description: `app.charts.plotly`, `app.exports.svg_charts` and `app.exports.slide_charts`.
"""
