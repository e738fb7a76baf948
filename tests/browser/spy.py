"""The command, with a thread that says on request which texts its process still holds.

Write words to the file named by ``SPY``; those that are found come back in ``SPY.found``. They are
written backwards, so that the question itself is not found.
"""

import gc
import os
import threading
import time
from pathlib import Path

from measures.ui.command import main


def held(backwards):
    found, seen, waiting = set(), set(), gc.get_objects()
    while waiting:
        one = waiting.pop()
        if id(one) not in seen:
            seen.add(id(one))
            if type(one) in (str, bytes, bytearray) and len(one) > 100:
                text = one[::-1] if isinstance(one, str) else one[::-1].decode("latin-1")
                found |= {word for word in backwards if word in text}
            waiting += gc.get_referents(one)
    return found


def answer(question):
    while True:
        time.sleep(0.05)
        if question.exists():
            words = question.read_text().split()
            question.with_suffix(".found").write_text(" ".join(held(words)))
            question.unlink()


if __name__ == "__main__":
    gc.freeze = lambda: None  # frozen objects could not be listed
    threading.Thread(target=answer, args=(Path(os.environ["SPY"]),), daemon=True).start()
    main()
