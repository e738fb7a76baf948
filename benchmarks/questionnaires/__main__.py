"""python -m benchmarks.questionnaires [errors] [speed]"""

import sys

from benchmarks.questionnaires import errors, speed

for name in sys.argv[1:] or ("errors", "speed"):
    {"errors": errors.main, "speed": speed.main}[name]()
