"""The workbench on a port of this machine alone."""

import logging
import secrets
import socket
from pathlib import Path

from waitress.server import create_server

from sifverify.errors import MachineError
from sifverify.workbench.bench import Bench
from sifverify.workbench.web.app import LARGEST_REQUEST, create_app
from sifverify.workbench.web.guard import Guard

_LOOPBACK = "127.0.0.1"


class Server:
    def __init__(self, path: Path, port: int = 0) -> None:
        """With a `port` of 0, it takes a free one."""
        self.bench, token = Bench(path), secrets.token_urlsafe(24)
        listener = socket.socket()
        # On Windows this keeps other programs off the port. Elsewhere they are, and it lets a restart have it at once.
        listener.setsockopt(socket.SOL_SOCKET, getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR), 1)
        try:
            listener.bind((_LOOPBACK, port))
        except OSError as error:
            listener.close()
            raise MachineError(f"cannot listen on port {port}: {error.strerror}; choose another, or none") from None
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # requests are meant to wait their turn
        application = Guard(create_app(self.bench), token)
        self._server = create_server(application, sockets=[listener], max_request_body_size=LARGEST_REQUEST, ident="")
        self.address = f"http://{_LOOPBACK}:{listener.getsockname()[1]}/{token}/"

    def run(self) -> None:
        """Until Ctrl+C."""
        self._server.run()
