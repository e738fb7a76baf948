"""The ``offdiagonal`` command."""

import argparse
import threading
import webbrowser
from functools import partial
from importlib.metadata import version
from pathlib import Path

from measures.errors import TableError
from measures.jobs import Limits
from measures.locate import APP_ROOT

_ABOUT = """\
Start the dashboard for square contingency tables. Ctrl+C stops it.

  FILE  a data file (CSV, text, Excel, OpenDocument, SPSS, Stata or SAS) to
        preview, or a saved workspace to open. Other visitors do not see it."""
_FLAGS = """\
Every flag of "streamlit run" works too, such as:
  --server.port 8600        listen on another port
  --server.headless true    do not open a browser
  --server.address 0.0.0.0  let other computers connect"""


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
    arguments = [str(APP_ROOT / "dashboard.py"), *parser.parse_known_args()[1]]

    import click
    from streamlit.web import cli
    from threadpoolctl import threadpool_limits

    from measures.ui.server import start_file, startup

    try:
        Limits.from_environment()
        # Only Streamlit knows which words are the values of its flags.
        files = cli.main.commands["run"].make_context("run", list(arguments)).params["args"]
        if len(files) > 1:
            raise TableError("Name one file. Put quotes around a name that has spaces.")
        address = start_file.offer(Path(files[0])) if files else ""
    except click.UsageError as error:
        parser.error(error.format_message())
    except TableError as error:
        parser.error(str(error))
    threadpool_limits(1)  # NumPy is loaded already, too early for the setting in dashboard.py
    startup.ON_START.append(partial(_show, address))
    cli.main(["run", *arguments], prog_name="streamlit")


def _show(address: str) -> None:
    import streamlit as st

    host = st.get_option("server.address") or "localhost"
    if host in ("0.0.0.0", "::"):  # every address of this computer
        host = "localhost"
    elif ":" in host:
        host = f"[{host}]"
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    folder = f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
    url = f"{scheme}://{host}:{st.get_option('server.port')}{folder}/{address}"
    if address:
        print(f"  Your file is at this private address: {url}\n", flush=True)
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
