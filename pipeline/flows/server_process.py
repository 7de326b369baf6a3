"""The process that is Prefect's server: on loopback, and deaf to other origins' web pages."""

import signal
import sys
from collections.abc import Awaitable, Callable
from typing import Any

from pipeline.children import end_with_parent

App = Callable[[Any, Any, Any], Awaitable[None]]


def same_origin_only(app: App, port: int) -> App:
    """The API has no login. CORS alone would let a page send requests, open sockets, or rebind its own name to here."""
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
            await send({"type": "http.response.body", "body": b"Only strutlab and its own UI may use this server."})

    return guarded


def main(port: int, with_schedules: bool) -> None:
    end_with_parent(lambda: signal.raise_signal(signal.SIGTERM))
    import uvicorn
    from prefect.server.api.server import create_app

    app = same_origin_only(create_app(ephemeral=not with_schedules), port)
    config = uvicorn.Config(app, "127.0.0.1", port, log_level="error", interface="asgi3", timeout_graceful_shutdown=1)
    uvicorn.Server(config).run()


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2] == "schedules")
