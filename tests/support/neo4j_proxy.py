"""A loopback relay in front of the test server, whose connections can be cut."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class Proxy:
    """Cuts every connection, and refuses more, once clients have sent `allowance` bytes."""

    def __init__(self, uri, allowance=float("inf")):
        address = urlsplit(uri)
        self.target = address.hostname, address.port
        self.allowance = allowance
        self.sent = 0
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.uri = f"bolt://127.0.0.1:{self.listener.getsockname()[1]}"
        #: (client, server) for each connection, oldest first.
        self.connections = []
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self.listener.accept()
                server = socket.create_connection(self.target)
                for end in (client, server):
                    end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self.connections.append((client, server))
                for ends in ((client, server, True), (server, client, False)):
                    threading.Thread(target=self._relay, args=ends, daemon=True).start()

    def _relay(self, source, sink, counted):
        with suppress(OSError):
            while data := source.recv(4096):
                self.sent += counted * len(data)
                if self.sent > self.allowance:
                    self.cut()
                sink.sendall(data)
        close(source, sink)

    def cut(self):
        close(self.listener, *(end for ends in self.connections for end in ends))

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.cut()


def close(*sockets):
    for end in sockets:
        with suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)
        end.close()
