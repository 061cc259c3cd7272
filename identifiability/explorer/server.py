"""The transport: serves the page on loopback, and carries its requests to `answer`."""

import json
import select
import socket
import sys
from contextlib import suppress
from functools import partial
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from socketserver import ThreadingTCPServer

from identifiability.explorer.answers import answer, warm_up
from identifiability.explorer.fields import Json
from identifiability.model.errors import IdentifiabilityError, OutOfTimeError
from identifiability.model.keywords import option
from identifiability.runtime.deadline import Deadline
from identifiability.runtime.warm_pool import AbandonedError, WarmPool

LOOPBACK = "127.0.0.1"
MAX_REQUEST_BYTES = 32 * 2**20

_OVERTIME_SECONDS = 3.0  # For a job that keeps to its limit to report what it has.
_LINGER_SECONDS, _LINGER_BYTES = 0.5, 2**20
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class ExplorerServer(ThreadingTCPServer):
    """Listens from its creation until `server_close`. Port 0 picks a free one."""

    daemon_threads = True
    request_queue_size = 64
    # On Windows this option would let two servers share a port.
    allow_reuse_address = sys.platform != "win32"
    pool: WarmPool | None = None

    def __init__(self, port: int, time_limit: float, opening: Json | None = None) -> None:
        Deadline(time_limit)
        super().__init__((LOOPBACK, port), _Handler)
        self.port: int = self.server_address[1]
        self.address = f"http://{LOOPBACK}:{self.port}/"
        self.hosts = {f"{name}:{self.port}" for name in (LOOPBACK, "localhost")}
        self.hosts |= {LOOPBACK, "localhost"} if self.port == 80 else set()
        self.time_limit, self.opening = time_limit, opening
        # Read once, so that a request's path is only ever a key.
        self.files = {
            f"/{path.name}": (_TYPES[path.suffix], path.read_bytes())
            for path in Path(__file__).with_name("page").iterdir()
            if path.suffix in _TYPES
        }
        self.files["/"] = self.files["/index.html"]
        self.pool = WarmPool(warm_up)

    def server_close(self) -> None:
        super().server_close()
        if self.pool:
            self.pool.close()


class _Handler(BaseHTTPRequestHandler):
    server: ExplorerServer
    timeout = 30
    disable_nagle_algorithm = True

    def handle(self) -> None:
        with suppress(OSError, AbandonedError):  # The page has moved on, or was closed.
            super().handle()
            # Closing on a body that was refused unread would reset the refusal too.
            self.connection.shutdown(socket.SHUT_WR)
            self.connection.settimeout(_LINGER_SECONDS)
            self.rfile.read(_LINGER_BYTES)

    def parse_request(self) -> bool:
        """Another site can make a browser send a request here, but not hide that it did."""
        if not super().parse_request():
            return False
        hosts, origins = self.headers.get_all("Host", []), self.headers.get_all("Origin", [])
        if len(hosts) != 1 or hosts[0].lower() not in self.server.hosts:
            self._refuse(HTTPStatus.FORBIDDEN, f"Open the page at {self.server.address}.")
        elif not {*origins} <= {f"http://{host}" for host in self.server.hosts}:
            self._refuse(HTTPStatus.FORBIDDEN, "Only the explorer's own page may ask.")
        else:
            return True
        return False

    def do_GET(self) -> None:
        if found := self.server.files.get(self.path.partition("?")[0]):
            self._send(HTTPStatus.OK, *found)
        else:
            self._refuse(HTTPStatus.NOT_FOUND, f"The page is at {self.server.address}.")

    do_HEAD = do_GET

    def do_POST(self) -> None:
        length = self.headers.get("Content-Length", "")
        if self.path != "/ask":
            return self._refuse(HTTPStatus.NOT_FOUND, "Requests go to /ask.")
        if self.headers.get_content_type() != "application/json":
            return self._refuse(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "Send application/json.")
        if not (length.isascii() and length.isdigit()):
            return self._refuse(HTTPStatus.LENGTH_REQUIRED, "Give the length of the request.")
        if len(length) > 12 or int(length) > MAX_REQUEST_BYTES:
            message = "This is too large for the page. Use the command line."
            return self._refuse(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, message)
        body, server = self.rfile.read(int(length)), self.server
        assert server.pool
        job = partial(_reply, body, server.time_limit, server.opening)
        seconds = server.time_limit + _OVERTIME_SECONDS
        try:
            status, content = server.pool.run(job, seconds, self._has_left)
        except AbandonedError:
            raise
        except Exception as error:
            return self._refuse(HTTPStatus.OK, _message(error, server.time_limit))
        self._send(status, "application/json", content)

    def _has_left(self) -> bool:
        """The page withdraws a request by closing its connection."""
        try:
            readable, _, _ = select.select([self.connection], [], [], 0)
            return bool(readable) and not self.connection.recv(1, socket.MSG_PEEK)
        except OSError:
            return True

    def _refuse(self, status: HTTPStatus, message: str) -> None:
        self._send(status, "application/json", json.dumps({"error": message}).encode())

    def _send(self, status: HTTPStatus, kind: str, content: bytes) -> None:
        self.send_response(status)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Length", str(len(content)))
        for name, value in _HEADERS.items():
            self.send_header(name, value)
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(content)

    def log_message(self, format: str, *args: object) -> None:
        """A line for each click would bury the address."""


def _reply(body: bytes, time_limit: float, opening: Json | None) -> tuple[HTTPStatus, bytes]:
    """Runs in a child, so that even the parsing is under the limits."""
    try:
        request = json.loads(body)
    except (ValueError, RecursionError):
        return HTTPStatus.BAD_REQUEST, b'{"error": "The request is not JSON. Reload the page."}'
    return HTTPStatus.OK, json.dumps(answer(request, time_limit, opening)).encode()


def _message(error: Exception, time_limit: float) -> str:
    if isinstance(error, OutOfTimeError):
        return (
            f"This was stopped after {time_limit:g} s. Try a smaller graph, or start the explorer "
            f"with a higher {option('time_limit')}."
        )
    if isinstance(error, IdentifiabilityError):
        return str(error)
    return f"This is a bug ({error!r}). Please report it, with the page's link."
