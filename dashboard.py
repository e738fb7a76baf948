"""Launcher: ``streamlit run dashboard.py``.

The pages are reached through a router elsewhere. Were this script the router, the ``pages`` folder
beside it would let a deep link on a cold server run a page by itself.
"""

import os

# Before NumPy loads: its matrices here are small, and idle BLAS threads spin on a class's cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import streamlit as st

from measures.locate import ROUTER
from measures.ui.server import startup

startup.prepare()
app = st.App(ROUTER, lifespan=startup.lifespan)
