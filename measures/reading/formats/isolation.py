"""Running a file-format library in a child process, fed and read through pipes.

A damaged SPSS file can crash ReadStat, and one far-away cell makes calamine ask for more memory
than there is. Either would end the server for every user, and neither can be caught.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from measures.errors import TableError

_SECONDS = 120
# The child imports the folder as a package of its own, and so nothing of ours or of pandas.
_START = "import sys; sys.path.append(sys.argv[1]); from isolated.main import main; main()"


def run_child(request: dict[str, Any], data: bytes) -> subprocess.CompletedProcess[bytes]:
    try:
        return subprocess.run(
            [sys.executable, "-P", "-c", _START, str(Path(__file__).parent)],
            input=json.dumps(request).encode() + b"\n" + data,
            capture_output=True,
            timeout=_SECONDS,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise TableError("The file takes too long to open. Save the data as CSV.") from None
    except OSError:
        raise TableError("The file cannot be opened just now. Try again, or use CSV.") from None
