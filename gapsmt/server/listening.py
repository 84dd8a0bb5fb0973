"""Running the application on a socket until a signal stops it."""

import errno
import ipaddress
import logging
import os
import signal
import socket
from collections.abc import Sequence
from contextlib import closing

import uvicorn
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from gapsmt.server import limits
from gapsmt.server.access import Access
from gapsmt.server.app import App
from gapsmt.server.languages import Languages
from gapsmt.server.pairs import Pair
from gapsmt.server.workers import Workers
from gapsmt.support.errors import GapsmtError
from gapsmt.support.parallel import usable_cores
from gapsmt.support.progress import log

_GRACE_SECONDS = 10
_IDLE_SECONDS = 75  # longer than most clients and proxies keep a connection


class _BoundedProtocol(HttpToolsProtocol):
    """uvicorn's quick parser, which by itself would collect headers without end."""

    _head_bytes: int | None = None

    def on_message_begin(self) -> None:
        self._head_bytes = 0
        super().on_message_begin()

    def on_headers_complete(self) -> None:
        self._head_bytes = None
        super().on_headers_complete()

    def data_received(self, data: bytes) -> None:
        super().data_received(data)
        if self._head_bytes is not None and not self.transport.is_closing():
            self._head_bytes += len(data)
            if self._head_bytes > limits.HEAD_BYTES:
                self.send_400_response("The headers are too long.")


def serve(pairs: Sequence[Pair], *, host: str, port: int, access: Access, jobs: int | None) -> None:
    """Return after Ctrl-C or SIGTERM, once the requests under way have been answered."""
    languages = Languages(pairs)
    # These two would log every malformed request.
    logging.getLogger("uvicorn.error").setLevel(logging.ERROR)
    logging.getLogger("python_multipart").setLevel(logging.CRITICAL)
    threads = jobs or max(2, usable_cores())
    with _listen(host, port) as listener, closing(Workers(threads)) as workers:
        server = uvicorn.Server(_config(App(languages, workers, access)))
        for stop in signal.SIGINT, signal.SIGTERM:  # uvicorn passes them on when it has finished
            signal.signal(stop, lambda *_: setattr(server, "should_exit", True))
        _announce(pairs, listener, access)
        server.run([listener])
    log.info("Stopped.")


def _config(app: App) -> uvicorn.Config:
    return uvicorn.Config(
        app,
        http=_BoundedProtocol,
        ws="none",
        lifespan="off",
        log_config=None,
        access_log=False,  # a query holds the user's text and key
        proxy_headers=False,
        server_header=False,
        timeout_keep_alive=_IDLE_SECONDS,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )


def _listen(host: str, port: int) -> socket.socket:
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, *_, address = min(found, key=lambda each: each[0] != socket.AF_INET)
        listener = socket.create_server(address, family=family)
    except (socket.gaierror, UnicodeError):
        raise GapsmtError(f"Cannot find the host {host!r}. Check --host.") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise GapsmtError(
                f"Port {port} is in use. Stop the program that has it, or choose another --port."
            ) from None
        raise GapsmtError(
            f"Cannot listen on {host}, port {port}: {os.strerror(error.errno or 0)}. "
            "Choose another --host or --port."
        ) from None
    # Connections inherit this. Without it, each body waits 40 ms for its headers' acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _announce(pairs: Sequence[Pair], listener: socket.socket, access: Access) -> None:
    address, port, *_ = listener.getsockname()
    if access.key is None and not ipaddress.ip_address(address).is_loopback:
        uses = "use the server" + ", read its memory" * access.memory + ", teach it" * access.learn
        log.warning("Anyone who can reach this machine can %s. Consider --api-key.", uses)
    served = ", ".join(f"{pair.source} to {pair.target}" for pair in pairs)
    host = f"[{address}]" if ":" in address else address
    log.info("Serving %s at http://%s:%d/ (Ctrl-C to stop)", served, host, port)
