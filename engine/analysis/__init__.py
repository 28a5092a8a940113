"""Why a projection is what it is. Most explanations solve the scenario again with something changed."""
