"""Serves the workbench on loopback, under a path that only the printed address has."""

import secrets
import threading
import webbrowser
from collections.abc import Callable
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import MutableHeaders
from starlette.responses import PlainTextResponse, RedirectResponse

from pipeline.loopback import App, listen, same_origin_only
from pipeline.notes import StrutlabError
from pipeline.workbench.bench import Bench
from pipeline.workbench.routes import ROUTES, on_error

USUAL_PORT = 4300
# Scripts come from this server alone. The plots and the reports set their styles inline.
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def serve(bench: Bench, port: int | None, browser: bool, announce: Callable[[str], None]) -> None:
    """Until it is interrupted."""
    app = Starlette(
        routes=ROUTES, exception_handlers=dict.fromkeys((StrutlabError, OSError, ValueError, Exception), on_error)
    )
    app.state.bench = bench
    # In the path, since a cookie would also go to every other user's server on this host.
    secret, ticket = secrets.token_urlsafe(24), secrets.token_urlsafe(24)
    with listen(USUAL_PORT if port is None else port, port is None) as socket, bench.watcher:
        port = socket.getsockname()[1]
        guarded = same_origin_only(_behind(secret, {ticket} if browser else set(), app), port)
        announce(f"http://127.0.0.1:{port}/{secret}/")
        if browser:
            # Other users can read a browser's command line, so it gets an address that works once.
            threading.Thread(target=webbrowser.open, args=[f"http://127.0.0.1:{port}/{ticket}/"], daemon=True).start()
        options: dict[str, Any] = {"interface": "asgi3", "lifespan": "off", "ws": "none", "proxy_headers": False}
        uvicorn.Server(uvicorn.Config(guarded, log_level="critical", timeout_graceful_shutdown=1, **options)).run(
            [socket]
        )


def _behind(secret: str, tickets: set[str], app: App) -> App:
    async def guarded(scope: Any, receive: Any, send: Any) -> None:
        async def send_with_headers(message: Any) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        given = scope["path"].split("/")[1]
        if secrets.compare_digest(given.encode(errors="replace"), secret.encode()):
            await app(scope | {"root_path": f"/{secret}"}, receive, send_with_headers)
        elif given in tickets:
            tickets.clear()
            await RedirectResponse(f"/{secret}/")(scope, receive, send_with_headers)
        else:
            await PlainTextResponse("Open the whole address that strutlab printed.", 403)(scope, receive, send)

    return guarded
