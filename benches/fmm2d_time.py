"""Prints the seconds that one point sum of fmm2d takes, for N points of an ellipse, on one thread.

Asked for 1e-9, it delivers about 1e-14 here, so that is the setting to compare with.
"""

import os
import sys
import time


def main() -> None:
    os.environ["OMP_NUM_THREADS"] = "1"
    import fmm2dpy
    import numpy as np

    count = int(sys.argv[1])
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    points = np.array([0.3 * np.cos(angles), 0.2 * np.sin(angles)])
    charges = np.random.default_rng(0).standard_normal(count)
    start = time.perf_counter()
    fmm2dpy.rfmm2d(eps=1e-9, sources=points, charges=charges, pg=1)
    print("seconds", time.perf_counter() - start)


if __name__ == "__main__":
    main()
