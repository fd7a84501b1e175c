"""Runs the twin in C and then another, and fails unless they print the same numbers and the same message."""

import math
import subprocess
import sys


def run(command):
    *rows, message = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip().splitlines()
    return [float(word) for row in rows for word in row.split()], message.strip()


(expected, expected_message), (numbers, message) = run(sys.argv[1:2]), run(sys.argv[2:])
print(expected, numbers, expected_message, message, sep="\n")
assert len(expected) == len(numbers) == 8 * 3 + 2
assert math.isclose(expected[-2], 10.234092569368052, rel_tol=1e-8)
# Each language has its own sine and power, so the data differ by rounding.
assert all(math.isclose(a, b, rel_tol=1e-9) for a, b in zip(expected, numbers, strict=True))
assert message.startswith(expected_message) and "cross" in message
