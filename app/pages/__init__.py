"""The pages. They share one skeleton, one link and one route.

The browser holds a link and sends it, with any edits, to that route. It answers with a `Frame`: the new link,
and every text and chart. Dash builds the controls and the dialogs, and is off the path of a moving slider.
"""
