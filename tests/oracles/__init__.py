"""Two more solvers of the same model, written from its description and sharing no arithmetic with the engine."""
