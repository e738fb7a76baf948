"""Launcher: ``streamlit run dashboard.py``.

The pages are reached through a router elsewhere. Were this script the router, the ``pages`` folder
beside it would let a deep link on a cold server run a page by itself.
"""

import os

# Before NumPy loads: its matrices here are small, and idle BLAS threads spin on a class's cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import streamlit as st
from starlette.middleware import Middleware

from measures.locate import ROUTER
from measures.ui.polls import routes as polls
from measures.ui.server import startup
from measures.ui.server.personal.lifetime import CountVisitors
from measures.ui.server.personal.routes import ROUTES

startup.prepare()
startup.BACKGROUND.append(polls.delete_expired)
app = st.App(
    ROUTER,
    lifespan=startup.lifespan,
    routes=[*ROUTES, *polls.routes()],
    middleware=[Middleware(CountVisitors)],
)
