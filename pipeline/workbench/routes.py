"""The addresses. Each imports what it needs when it is first asked for, so that the first page comes quickly."""

import importlib.util
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import parse_qsl

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, PlainTextResponse, RedirectResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles

from pipeline.notes import StrutlabError, explained
from pipeline.wording import LANGUAGES, Wording
from pipeline.workbench import home
from pipeline.workbench.bench import Bench, link

if TYPE_CHECKING:
    from pipeline.workbench.record import RecordView

# No form of these pages comes near it.
_LARGEST_FORM_BYTES = 2**17
ROUTES: list[BaseRoute] = [Mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))]


class Asked(dict[str, str]):
    """A request's query and form together. A field that is missing is empty."""

    bench: Bench
    root: str
    state: dict

    def __missing__(self, name: str) -> str:
        return ""

    def number(self, name: str) -> float | None:
        return float(self[name]) if self[name] else None

    def page(self, template: str, values: dict, status: int = 200) -> Response:
        return HTMLResponse(self.bench.page(template, self.root, state=self.state, **values), status)

    def go_to(self, address: str) -> Response:
        return RedirectResponse(self.root + address, 303)

    @property
    def record(self) -> "RecordView":
        from pipeline.workbench.record import RecordView

        return RecordView(self.bench, self["name"], self["sheet"], self["id"])


def _asked(request: Request, form: bytes = b"") -> Asked:
    asked = Asked([*request.query_params.items(), *parse_qsl(form.decode(errors="replace"), keep_blank_values=True)])
    asked.bench, asked.root = request.app.state.bench, request.scope["root_path"] + "/"
    # Before anything is read, so that a page whose run ends meanwhile knows that it is out of date.
    asked.state = asked.bench.watcher.state(asked.bench.w)
    return asked


def _route(path: str, method: str = "GET") -> Callable[[Callable[[Asked], Response]], None]:
    """Whatever changes something is a POST, which no other origin's page can send."""

    def register(answer: Callable[[Asked], Response]) -> None:
        async def endpoint(request: Request) -> Response:
            form = b""
            async for chunk in request.stream():
                if len(form := form + chunk) > _LARGEST_FORM_BYTES:
                    return Response(status_code=413)
            return await run_in_threadpool(answer, _asked(request, form))

        ROUTES.append(Route(path, endpoint, methods=[method]))

    return register


def on_error(request: Request, error: Exception) -> Response:
    asked, status = _asked(request), 400 if isinstance(error, StrutlabError | ValueError) else 500
    text = asked.bench.w(explained(error))
    if "text/html" not in request.headers.get("accept", ""):
        return PlainTextResponse(text, status)
    return asked.page("failure.html", {"text": text}, status)


@_route("/")
def _home(asked: Asked) -> Response:
    return asked.page("home.html", home.home(asked.bench))


@_route("/plotly.js")
def _plotly(asked: Asked) -> Response:
    package = importlib.util.find_spec("plotly")
    return FileResponse(Path((package and package.origin) or "").with_name("package_data") / "plotly.min.js")


@_route("/state")
def _state(asked: Asked) -> Response:
    return JSONResponse(asked.state)


@_route("/run", "POST")
def _run(asked: Asked) -> Response:
    asked.bench.watcher.run_now()
    return Response(status_code=204)


@_route("/language", "POST")
def _language(asked: Asked) -> Response:
    asked.bench.w = Wording(asked["language"]) if asked["language"] in LANGUAGES else asked.bench.w
    return Response(status_code=204)


@_route("/new", "POST")
def _new(asked: Asked) -> Response:
    home.start_campaign(asked.bench, asked["name"].strip(), "example" in asked)
    return asked.go_to(link("campaign", name=asked["name"].strip()))


@_route("/campaign")
def _campaign(asked: Asked) -> Response:
    from pipeline.workbench.campaign import campaign_page

    return asked.page("campaign.html", campaign_page(asked.bench, asked["name"]))


@_route("/blank")
def _blank(asked: Asked) -> Response:
    from pipeline.reports.blank_sheets import blank_sheet
    from pipeline.workbench.downloads import attachment
    from schemas.sheets import FRAMES, SPECIMENS

    sheet, language = FRAMES if asked["sheet"] == FRAMES.name else SPECIMENS, asked.bench.w.language
    return attachment(f"{sheet.indonesian_name if language == 'id' else sheet.name}.xlsx", blank_sheet(sheet, language))


@_route("/strut")
def _strut(asked: Asked) -> Response:
    from pipeline.store.campaign_data import CampaignData
    from pipeline.store.frame_choice import choose_frames
    from pipeline.workbench.downloads import strut_files

    with asked.bench.database() as database:
        (frame,) = choose_frames(database, [asked["id"]], asked["name"])
        return strut_files(CampaignData(database, frame["campaign"]), frame, asked)


@_route("/summary")
def _summary(asked: Asked) -> Response:
    from pipeline.workbench.downloads import summary_workbook

    return summary_workbook(asked.bench, asked["name"])


@_route("/record")
def _record(asked: Asked) -> Response:
    return asked.page("record.html", asked.record.page())


@_route("/record/trace")
def _trace(asked: Asked) -> Response:
    left, right, bottom, top = (asked.number(edge) or 0.0 for edge in ("left", "right", "bottom", "top"))
    return JSONResponse(asked.record.trace((left, right, bottom, top) if asked["left"] else None))


@_route("/record/channels")
def _channels(asked: Asked) -> Response:
    return JSONResponse(asked.record.channels(asked.number("left"), asked.number("right")))


@_route("/record/reading")
def _reading(asked: Asked) -> Response:
    return JSONResponse(asked.record.reading(int(asked["sample"])))


@_route("/choose", "POST")
def _choose(asked: Asked) -> Response:
    from pipeline.workbench.choosing import save_choices

    save_choices(asked.bench, asked["name"], asked)
    return Response(status_code=204)


@_route("/predict")
def _predict(asked: Asked) -> Response:
    from pipeline.workbench.predicting import prediction_page

    return asked.page("predict.html", prediction_page(asked.bench, asked))


@_route("/predict/strut")
def _predicted_strut(asked: Asked) -> Response:
    from pipeline.workbench.downloads import strut_files
    from pipeline.workbench.predicting import Predicted, predict

    data = Predicted(predict(asked.bench, asked))
    return strut_files(data, data.rows("frames")[0], asked)


@_route("/sql")
def _sql(asked: Asked) -> Response:
    from pipeline.workbench import querying
    from pipeline.workbench.downloads import attachment

    if "download" in asked:
        return attachment("query.csv", querying.as_csv(asked.bench, asked["sql"]))
    return asked.page("sql.html", querying.query_page(asked.bench, asked["sql"]))


async def _upload(request: Request) -> Response:
    from pipeline.workbench.uploads import receive, target_of

    asked = _asked(request)
    folder = await run_in_threadpool(asked.bench.folder, asked["name"])
    target = await run_in_threadpool(target_of, folder, asked["file"])
    if target.exists() and "replace" not in asked:
        return PlainTextResponse(asked.bench.w("bench.replace", file=target.relative_to(folder).as_posix()), 409)
    await receive(asked.bench, folder, target, int(request.headers.get("content-length", 0)), request.stream())
    return Response(status_code=204)


async def _report(request: Request) -> Response:
    files = StaticFiles(directory=request.app.state.bench.store.reports, check_dir=False)
    try:
        return await files.get_response(request.path_params["path"], request.scope)
    except HTTPException as error:
        raise StrutlabError("bench.no_report") from error


ROUTES += [Route("/upload", _upload, methods=["POST"]), Route("/reports/{path:path}", _report)]
