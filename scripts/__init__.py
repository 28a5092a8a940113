"""Scripts that rebuild the data files shipped with the engine."""
