"""What our local servers share: a port on loopback, and deafness to other origins' web pages."""

import socket
from collections.abc import Awaitable, Callable
from typing import Any

from pipeline.notes import StrutlabError

App = Callable[[Any, Any, Any], Awaitable[None]]


def listen(port: int, or_any: bool) -> socket.socket:
    """0 is any free port, and `or_any` settles for that."""
    try:
        return socket.create_server(("127.0.0.1", port))
    except (OSError, OverflowError) as error:
        if or_any:
            return listen(0, False)
        raise StrutlabError("prefect.port", port=port, error=str(error)) from error


def same_origin_only(app: App, port: int) -> App:
    """CORS alone would let a page send requests, open sockets, or rebind its own name to here."""
    hosts = {f"{host}:{port}".encode() for host in ("127.0.0.1", "localhost")}

    async def guarded(scope: Any, receive: Any, send: Any) -> None:
        headers = dict(scope.get("headers", ()))
        origin = headers.get(b"origin")
        is_own = headers.get(b"host") in hosts and (origin is None or origin.removeprefix(b"http://") in hosts)
        if scope["type"] == "lifespan" or is_own:
            await app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await send({"type": "http.response.start", "status": 403, "headers": []})
            await send({"type": "http.response.body", "body": b"Only strutlab and its own pages may use this server."})

    return guarded
