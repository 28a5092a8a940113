"""Why a projection is what it is. Each analysis varies the prepared model, or tries policies on one reference."""
