"""The analyses that users have asked for. They are kept with the archive, so that a rebuild repeats them."""

import json
from dataclasses import dataclass, replace
from pathlib import Path

from pipeline.notes import StrutlabError
from pipeline.store.folder import Store, replacing
from schemas.declare import Row


@dataclass(frozen=True)
class Request:
    """A later one with the same command, frame and name takes its place."""

    command: str
    campaign: str
    frame_id: str
    name: str
    options: Row

    @property
    def subject(self) -> str:
        return f"{self.frame_id}, {self.command} {self.name}"

    @property
    def key(self) -> tuple[str, ...]:
        return self.command, self.campaign, self.frame_id, self.name


def _path(store: Store) -> Path:
    return store.archive / "requests.json"


def load_requests(store: Store) -> list[Request]:
    try:
        return [Request(**fields) for fields in json.loads(_path(store).read_bytes())]
    except FileNotFoundError:
        return []
    except (ValueError, TypeError) as error:
        raise StrutlabError("store.requests_damaged", path=_path(store), error=str(error)) from error


def add_requests(store: Store, requests: list[Request]) -> None:
    _save(store, [*load_requests(store), *requests])


def drop_requests(store: Store, requests: list[Request]) -> None:
    keys = {request.key for request in requests}
    _save(store, [request for request in load_requests(store) if request.key not in keys])


def rename_requests(store: Store, old: str, new: str) -> None:
    if requests := load_requests(store):
        _save(store, [replace(request, campaign=new) if request.campaign == old else request for request in requests])


def _save(store: Store, requests: list[Request]) -> None:
    with replacing(_path(store)) as file:
        file.write(json.dumps(list({request.key: vars(request) for request in requests}.values())).encode())
