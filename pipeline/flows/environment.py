"""Prefect reads its settings when it is imported, so these are set before."""

import os

from pipeline.store.folder import Store

_NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
}


def switch_off_telemetry() -> None:
    for name, value in _NO_TELEMETRY.items():
        os.environ.setdefault(name, value)


def isolate(store: Store) -> str | None:
    """Keep Prefect's state in the store and its log off the terminal. Returns the user's own server, if one is set."""
    own_server = os.environ.get("PREFECT_API_URL") or None
    if not own_server:
        for name in [name for name in os.environ if name.startswith("PREFECT_")]:
            del os.environ[name]
    home = store.prefect.resolve()
    home.mkdir(parents=True, exist_ok=True)
    switch_off_telemetry()
    os.environ.pop("PREFECT_PROFILE", None)
    os.environ |= {
        "PREFECT_HOME": str(home),
        "PREFECT_PROFILES_PATH": str(home / "profiles.toml"),
        "PREFECT_SERVER_ALLOW_EPHEMERAL_MODE": "false",
        "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
        "PREFECT_LOGGING_INTERNAL_LEVEL": "CRITICAL",
        "PREFECT_RESULTS_PERSIST_BY_DEFAULT": "false",
        # An office's proxy must not be asked for this machine.
        "no_proxy": ",".join(filter(None, ("127.0.0.1", os.environ.get("no_proxy") or os.environ.get("NO_PROXY")))),
    }
    return own_server
