"""One phone, making the same requests as the page at ``/vote``."""

import asyncio
import json
import re
import time
from dataclasses import dataclass, field
from typing import Any


@dataclass
class Phone:
    port: int
    code: str
    cookie: str = ""
    screen: dict[str, Any] = field(default_factory=dict)
    """As the server last sent it."""
    next_look: float = 0.0
    """The time at which the server has asked it to look again."""

    async def join(self) -> None:
        head, _ = await self._request("GET /vote")
        self.cookie = self.cookie or re.findall(r"set-cookie: ([^;]+)", head)[0]
        await self.look()

    async def look(self) -> None:
        await self._call(f"GET /vote/screen?code={self.code}&seen={self.screen.get('version', '')}")

    async def answer(self, answer: int) -> bool:
        """Vote in the round that is on the screen, and tell whether that was confirmed."""
        ballot = {name: self.screen[name] for name in ("question", "round")}
        ballot |= {"answer": answer, "replaces": self.screen["answer"]}
        reply = await self._call(f"POST /vote/answer?code={self.code}", json.dumps(ballot))
        return not reply["refusal"] and self.screen["answer"] == answer

    async def _call(self, line: str, body: str = "") -> dict[str, Any]:
        reply: dict[str, Any] = json.loads((await self._request(line, body))[1])
        self.next_look = time.time() + reply.get("wait", 2)
        if reply.get("screen"):
            self.screen, self.code = reply["screen"], reply["screen"]["code"]
        return reply

    async def _request(self, line: str, body: str = "") -> tuple[str, str]:
        """Speak HTTP directly: a client library would take more of the cores than the server."""
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port)
        headers = (
            f"Host: localhost:{self.port}\r\nCookie: {self.cookie}\r\n"
            f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n"
        )
        try:
            writer.write(f"{line} HTTP/1.1\r\n{headers}\r\n{body}".encode())
            head, _, content = (await reader.read()).decode().partition("\r\n\r\n")
        finally:
            writer.close()
        if not content:
            raise ConnectionError("The server went away before it had replied.")
        return head, content
