"""Listening on a port, and running the application there."""

import errno
import ipaddress
import socket
from collections.abc import Sequence

import uvicorn

from planner.errors import InputError
from planner.web.app import make_app
from planner.web.tiles import Tiles
from planner.web.watcher import Watcher


def listen(host: str, port: int) -> socket.socket:
    if not 0 <= port < 65536:
        raise InputError(f"The port must be from 0 to 65535, not {port}.")
    try:
        found = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_STREAM)
    except (socket.gaierror, UnicodeError):
        raise InputError(
            f"The host {host!r} is not known; give an address of this machine."
        ) from None
    family, _, _, _, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    try:
        listener = socket.create_server(address, family=family, backlog=1024)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(f"Port {port} is in use; choose another with --port.") from None
        if error.errno == errno.EADDRNOTAVAIL:
            raise InputError(f"{host} is not an address of this machine.") from None
        if error.errno == errno.EACCES:
            raise InputError(f"Port {port} is not allowed; choose another with --port.") from None
        raise
    # Connections inherit it. Without it each answer's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def is_private(listener: socket.socket) -> bool:
    return ipaddress.ip_address(listener.getsockname()[0]).is_loopback


def url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if ipaddress.ip_address(host).is_unspecified:
        host = "localhost"
    return f"http://{f'[{host}]' if ':' in host else host}:{port}/"


def run(
    listener: socket.socket, watcher: Watcher, hosts: Sequence[str], tiles: Tiles | None = None
) -> None:
    """Serve until a signal. Off loopback, and with no `hosts`, any host name is answered."""
    config = uvicorn.Config(
        make_app(watcher, hosts if hosts or is_private(listener) else None, tiles),
        http="h11",  # httptools puts no bound on the size of a request's head
        ws="none",
        lifespan="off",
        log_level="warning",
        access_log=False,
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=5,
    )
    uvicorn.Server(config).run([listener])
