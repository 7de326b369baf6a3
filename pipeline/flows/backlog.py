"""Lets Prefect's server finish what it has been sent. It would drop the task states and notifications still queued."""

import asyncio
from contextlib import suppress
from typing import Any

from pipeline.children import WIND_DOWN_S
from pipeline.loopback import App

# A message that cannot be handled is never counted as done. The rest of the time is for Prefect's own shutdown.
_LIMIT_S = WIND_DOWN_S * 3 / 4
_POLL_S = 0.01


def finishing_its_backlog(app: App) -> App:
    """The word to shut down comes once the connections are closed, so only what the backlog sets off can follow."""

    async def patient(scope: Any, receive: Any, send: Any) -> None:
        async def receive_when_ready() -> Any:
            message = await receive()
            if message["type"] == "lifespan.shutdown":
                await _worked_off()
            return message

        await app(scope, receive_when_ready if scope["type"] == "lifespan" else receive, send)

    return patient


async def _worked_off() -> None:
    from prefect.server.utilities.messaging.memory import METRICS

    with suppress(TimeoutError):
        async with asyncio.timeout(_LIMIT_S):
            while any(topic["consumed"] < topic["published"] for topic in METRICS.values()):
                await asyncio.sleep(_POLL_S)
