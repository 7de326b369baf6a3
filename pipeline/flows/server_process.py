"""The process that is Prefect's server: on loopback, and deaf to other origins' web pages."""

import signal
import sys

from pipeline.children import end_with_parent
from pipeline.flows.backlog import finishing_its_backlog
from pipeline.flows.loading import loading_for_good
from pipeline.loopback import same_origin_only

# FastAPI prepares each router when a request first passes it. With these in front, a run passes no other.
_USED_BY_A_RUN = ("/flows", "/flow_runs", "/admin", "/logs", "/events", "/artifacts")


def main(port: int, with_schedules: bool) -> None:
    end_with_parent(lambda: signal.raise_signal(signal.SIGTERM))
    with loading_for_good():
        import uvicorn
        from prefect.server.api import server

        routers = sorted(server.API_ROUTERS, key=lambda router: router.prefix not in _USED_BY_A_RUN)
        server.API_ROUTERS = tuple(routers)  # type: ignore[assignment]
        app = same_origin_only(finishing_its_backlog(server.create_app(ephemeral=not with_schedules)), port)
    config = uvicorn.Config(app, "127.0.0.1", port, log_level="error", interface="asgi3", timeout_graceful_shutdown=1)
    uvicorn.Server(config).run()


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2] == "schedules")
