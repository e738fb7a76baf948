"""The ``offdiagonal`` command."""

import argparse
import os
import secrets
import signal
import sys
import threading
import webbrowser
from functools import partial
from importlib.metadata import version
from pathlib import Path

from measures.errors import TableError
from measures.jobs import Limits
from measures.locate import APP_ROOT
from measures.polls import database

_ABOUT = """\
Start the dashboard for square contingency tables. Ctrl+C stops it.

  FILE  a data file (CSV, text, Excel, OpenDocument, SPSS, Stata or SAS) to
        preview, or a saved workspace to open. Other visitors do not see it."""
_FLAGS = """\
To let a class in, choose "Open to this room" in the dashboard's menu.

Every flag of "streamlit run" works too, such as:
  --server.port 8600        listen on another port
  --server.headless true    run as a hosted copy: no browser, no room and no Quit
  --server.address 0.0.0.0  run as a hosted copy that other computers can reach"""
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_LAUNCHER_KEY = "OFFDIAGONAL_LAUNCHER_KEY"
"""Set by a download's launcher, which opens the browser itself: see installers/launcher/."""


def main() -> None:
    parser = argparse.ArgumentParser(
        "offdiagonal",
        "%(prog)s [FILE] [flags]",
        _ABOUT,
        _FLAGS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('offdiagonal')}")
    # To print its own welcome, Streamlit may ask an outside host for this computer's address.
    quiet = "--logger.hideWelcomeMessage=true"
    arguments = [str(APP_ROOT / "dashboard.py"), quiet, *parser.parse_known_args()[1]]

    import click
    from streamlit.web import cli
    from threadpoolctl import threadpool_limits

    from measures.ui.server import start_file, startup
    from measures.ui.server.personal import lifetime, owner

    try:
        Limits.from_environment()
        database.from_environment()
        # Only Streamlit knows which words are the values of its flags.
        given = cli.main.commands["run"].make_context("run", list(arguments)).params
        if len(given["args"]) > 1:
            raise TableError("Name one file. Put quotes around a name that has spaces.")
        page = start_file.offer(Path(given["args"][0])) if given["args"] else ""
    except click.UsageError as error:
        parser.error(error.format_message())
    except TableError as error:
        parser.error(str(error))
    threadpool_limits(1)  # NumPy is loaded already, too early for the setting in dashboard.py
    if key := os.environ.pop(_LAUNCHER_KEY, ""):
        owner.appoint(key)
        # From this line on, the launcher's log keeps nothing that could quote a user's data.
        startup.ON_START.append(partial(print, "Offdiagonal is open.", flush=True))
        startup.BACKGROUND.append(lifetime.IDLE.run)
    else:
        # Streamlit's own option is also true wherever there is no screen, asked for or not.
        startup.ON_START.append(partial(_welcome, page, bool(given["server_headless"])))
    # Quit sends this signal, and the server passes it on once it has shut down.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    cli.main(["run", *arguments], prog_name="streamlit")


def _welcome(page: str, asked_for_headless: bool) -> None:
    """Print the address and open it. Unless the copy is hosted, that address is its owner's."""
    import streamlit as st

    from measures.ui.server.personal import owner

    folder = f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
    hosted = (
        asked_for_headless
        or st.get_option("server.address") not in _LOOPBACK
        or folder
        or st.get_option("server.sslCertFile")
    )
    if hosted:
        url = f"{_origin()}{folder}/{page}"
    else:
        owner.appoint(secrets.token_urlsafe(24))
        url = f"{_origin()}{owner.entrance(page)}"
    what = "Your file" if page else "Offdiagonal"
    where = "this private address" if page or not hosted else "this address"
    print(f"\n  {what} is at {where}: {url}\n", flush=True)
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()


def _origin() -> str:
    """Return the scheme, host and port at which this computer reaches the server."""
    import streamlit as st

    host = st.get_option("server.address") or "localhost"
    if host in ("0.0.0.0", "::"):  # every address of this computer
        host = "localhost"
    elif ":" in host:
        host = f"[{host}]"
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    return f"{scheme}://{host}:{st.get_option('server.port')}"
