"""The process that is Prefect's server: on loopback, and deaf to other origins' web pages."""

import signal
import sys

from pipeline.children import end_with_parent
from pipeline.loopback import same_origin_only


def main(port: int, with_schedules: bool) -> None:
    end_with_parent(lambda: signal.raise_signal(signal.SIGTERM))
    import uvicorn
    from prefect.server.api.server import create_app

    app = same_origin_only(create_app(ephemeral=not with_schedules), port)
    config = uvicorn.Config(app, "127.0.0.1", port, log_level="error", interface="asgi3", timeout_graceful_shutdown=1)
    uvicorn.Server(config).run()


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2] == "schedules")
