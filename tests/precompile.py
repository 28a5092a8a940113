"""Compiles the modules and the kernels once, where each of the tests' processes would do so at the same time."""

import pytest


def compile_kernels():
    from app.server.startup import warm_up
    from engine.cohorts.model import Specification, fit, predict
    from engine.cohorts.simulation import DESIGN_A, simulate

    warm_up()
    predict(fit(simulate(DESIGN_A, 400, (2, 3), seed=0), Specification()), {}, 0, 10, None)


if __name__ == "__main__":
    pytest.main(["--collect-only", "-p", "no:terminal", "-o", "addopts="])  # the real run reports any failure
    compile_kernels()
