"""`python -m benchmarks [model] [page]`: every figure of `docs/performance.md`, beside its target."""

import sys

from benchmarks import model, page

for name, module in {"model": model, "page": page}.items():
    if name in sys.argv or len(sys.argv) == 1:
        module.main()
