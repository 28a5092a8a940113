"""Tests of the model, without the page."""
