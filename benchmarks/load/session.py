"""One visitor, speaking the same WebSocket protocol as Streamlit's browser code."""

import asyncio
import time
import urllib.request
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Subprotocol

from benchmarks.server import Server

_PATIENCE = 660  # seconds
_WIDGETS = {"slider", "selectbox", "checkbox", "text_area", "button", "radio", "download_button"}


class Session:
    """Each action returns the seconds until the server had finished the page."""

    def __init__(self, socket: ClientConnection, url: str) -> None:
        self._socket, self._url, self._query = socket, url, ""
        self.page = ""
        self.widgets: dict[str, Any] = {}
        self.menu: set[str] = set()
        self.errors: list[str] = []

    async def open(self, page: str, query: str | None = None) -> float:
        self.page, self._query = page, self._query if query is None else query
        return await self._rerun([])

    async def set(self, label: str, value: float | str | bool) -> float:
        state = WidgetState(id=self.widgets[label].id)
        if isinstance(value, bool):
            state.bool_value = value
        elif isinstance(value, str):
            state.string_value = value
        else:
            state.double_array_value.data.append(value)
        return await self._rerun([state])

    async def click(self, label: str) -> float:
        return await self._rerun([WidgetState(id=self.widgets[label].id, trigger_value=True)])

    async def report(self) -> float:
        """From the click on the Save page until the Word file is here."""
        start = time.perf_counter()
        await self.click("Word document")
        if "Save it again" not in self.widgets:
            self.errors.append("No report was offered.")
        elif not (await asyncio.to_thread(self._fetch, "Save it again")).startswith(b"PK"):
            self.errors.append("The report is not a Word file.")
        return time.perf_counter() - start

    def _fetch(self, label: str) -> bytes:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(self._url + self.widgets[label].url, timeout=_PATIENCE) as response:
            return response.read()

    async def _rerun(self, states: list[WidgetState]) -> float:
        request = BackMsg()
        request.rerun_script.page_name = self.page
        request.rerun_script.query_string = self._query
        request.rerun_script.widget_states.widgets.extend(states)
        start = time.perf_counter()
        await self._socket.send(request.SerializeToString())
        async with asyncio.timeout(_PATIENCE):
            while not self._finished(ForwardMsg.FromString(await self._socket.recv(decode=False))):
                pass
        return time.perf_counter() - start

    def _finished(self, message: ForwardMsg) -> bool:
        match message.WhichOneof("type"):
            case "new_session":
                self.widgets = {}
            case "page_info_changed":
                self._query = message.page_info_changed.query_string
            case "page_not_found":
                self.errors.append(f"No page {self.page}")
            case "navigation":
                shown = message.navigation.page_script_hash
                pages = message.navigation.app_pages
                self.page = next(p.url_pathname for p in pages if p.page_script_hash == shown)
                self.menu = {page.url_pathname for page in pages if not page.is_hidden}
            case "delta":
                self._note(message.delta.new_element)
            case "script_finished":
                return message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
        return False

    def _note(self, element: Any) -> None:
        kind = element.WhichOneof("type")
        if kind in _WIDGETS:
            self.widgets[getattr(element, kind).label] = getattr(element, kind)
        elif kind == "exception" or (kind == "alert" and element.alert.format == Alert.ERROR):
            self.errors.append(str(element))


@asynccontextmanager
async def visiting(server: Server) -> AsyncIterator[Session]:
    url = f"ws://localhost:{server.port}/_stcore/stream"
    options: dict[str, Any] = {"max_size": None, "proxy": None, "open_timeout": _PATIENCE}
    async with connect(url, subprotocols=[Subprotocol("streamlit")], **options) as socket:
        yield Session(socket, server.url)
