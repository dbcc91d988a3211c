"""The paths that the server answers."""

import gzip
import mimetypes
import os
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

import msgspec
from fastapi import FastAPI, Request, Response
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp

from planner import __version__
from planner.errors import InputError, UnknownPlaceError
from planner.query.keywords import declared
from planner.web import answers, shapes
from planner.web.chinese import translated
from planner.web.errors import RefusalError, json_response, misspelt
from planner.web.guard import Guard
from planner.web.lanes import Lane
from planner.web.parameters import Parameters
from planner.web.tiles import Tiles
from planner.web.watcher import Watcher

_STATIC = Path(__file__).with_name("static")
#: Carries the digest of the network that answered, so that a client can tell when it changes.
_DIGEST = "X-Planner-Network"
#: An answer of more bytes is worth compressing.
_LONG = 32_768


def make_app(
    watcher: Watcher, hosts: Collection[str] | None, tiles: Tiles | None = None
) -> ASGIApp:
    # FastAPI's own pages of documentation load their scripts from the internet.
    app = FastAPI(
        title="planner",
        summary="Exact public transport journeys by transfers, time and price.",
        version=__version__,
        docs_url=None,
        redoc_url=None,
    )
    _add_queries(app, watcher)
    _add_state(app, watcher, tiles)
    _add_page(app)
    for kind in (RefusalError, InputError, HTTPException, Exception):
        app.add_exception_handler(kind, _explain)
    return Guard(app, hosts, tiles)


def _add_queries(app: FastAPI, watcher: Watcher) -> None:
    # Requests that build arrays of their own queue apart, and cannot hold up ordinary routes.
    ordinary = Lane(threads=min(max(os.cpu_count() or 1, 2), 8), room=1024)
    laborious = Lane(threads=2, room=64)
    # Nor can a map that is dragged about hold up either.
    lanes = {"isochrone": laborious, "map": Lane(threads=2, room=256)}

    def add(answer: Callable[..., object], shape: Any, about: str, **synonyms: str) -> None:
        name = "map" if answer is answers.view else answer.__name__
        options = declared(answer)
        if answer is answers.reachable:
            del options["arrive"]  # it would take one search for each stop
            options["max_time"] = options["max_time"]._replace(default=30)
        if answer is answers.isochrone:
            del options["max_time"]  # the minutes are its limits
        parameters = Parameters(options, **synonyms)

        async def endpoint(request: Request) -> Response:
            asked, edition = parameters.read(request.query_params.multi_items()), watcher.edition
            lane = lanes.get(name, laborious if parameters.laborious(asked) else ordinary)

            def respond() -> Response:
                found = translated(answer(edition.net, **asked), _language(request))
                body, headers = msgspec.json.encode(found), {_DIGEST: edition.digest}
                if len(body) > _LONG and _takes_gzip(request):
                    body = gzip.compress(body, 1)
                    headers |= {"Content-Encoding": "gzip", "Vary": "Accept-Encoding"}
                return Response(body, 200, headers, "application/json")

            try:
                return await lane.run(respond)
            except InputError as error:
                error.parameter = parameters.name(error.parameter)
                raise

        _get(app, name, shape, about, openapi_extra={"parameters": parameters.described()})(
            endpoint
        )

    held = {"pass": "passes"}
    add(answers.route, shapes.JourneysShape, "The best journeys; none if no route", **held)
    add(answers.journeys, shapes.JourneysShape, "As route, with a path for each ride too", **held)
    about = "The stops in reach, nearest first"
    add(answers.reachable, shapes.Reachable, about, origins="from", **held)
    add(answers.isochrone, shapes.Features, "The areas in reach, largest first", **held)
    add(answers.view, shapes.Features, "The streets, water, parks and lines in a box")
    add(answers.fares, shapes.FareChoices, "The riders, means of payment and passes")
    add(answers.stops, list[shapes.StopShape], "Search the stops", q="text")
    add(answers.places, list[shapes.PlaceShape], "Search stops, places and addresses", q="text")
    aliases = dict.fromkeys(["id", "name", "text"], "line")
    add(answers.line, shapes.LineShape, "A line's patterns, times and fares", **aliases)
    add(answers.departures, list[shapes.Departure], "What leaves a stop next", depart="when")
    add(answers.info, dict[str, Any], "What is loaded")


def _add_state(app: FastAPI, watcher: Watcher, tiles: Tiles | None) -> None:
    none = Parameters({})

    @_get(app, "network", shapes.Outline, "Every stop and line, to name and draw them")
    async def network(request: Request) -> Response:
        none.read(request.query_params.multi_items())
        edition = watcher.edition
        tag = f'W/"{edition.digest}-{__version__}"'
        headers = {_DIGEST: edition.digest, "ETag": tag, "Vary": "Accept-Encoding"}
        if request.headers.get("if-none-match") == tag:
            return Response(None, 304, headers)
        body = edition.outline
        if _takes_gzip(request):
            body, headers["Content-Encoding"] = edition.outline_gzip, "gzip"
        return Response(body, 200, headers, "application/json")

    @_get(app, "background", shapes.Background, "The tiles to draw where there are no streets")
    async def background(request: Request) -> Response:
        none.read(request.query_params.multi_items())
        return json_response({"tiles": tiles and tiles.template, "credit": tiles and tiles.credit})

    @_get(app, "health", shapes.Health, "Whether it can answer", unavailable=shapes.Health)
    async def health() -> Response:
        state = watcher.health()
        return json_response(state, 503 if state["status"] == "waiting" else 200)


def _takes_gzip(request: Request) -> bool:
    return "gzip" in request.headers.get("accept-encoding", "")


def _language(request: Request) -> str:
    return request.query_params.get("language", "")


def _get(
    app: FastAPI, name: str, shape: Any, about: str, unavailable: Any = shapes.Problem, **more: Any
) -> Callable[[Callable[..., Any]], object]:
    responses: dict[int | str, dict[str, Any]] = {
        200: {"model": shape, "description": "The answer."},
        "4XX": {"model": shapes.Problem, "description": "A bad parameter, or an unknown place."},
        503: {"model": unavailable, "description": "No network is loaded yet, or it is busy."},
    }
    return app.get(f"/api/{name}", operation_id=name, summary=about, responses=responses, **more)


def _add_page(app: FastAPI) -> None:
    # Browsers refuse a module of any other type, which the Windows registry may give it.
    mimetypes.add_type("text/javascript", ".js")
    app.mount("/static", StaticFiles(directory=_STATIC))

    @app.get("/", include_in_schema=False)
    async def page() -> Response:
        return FileResponse(_STATIC / "index.html")


async def _explain(request: Request, error: Exception) -> Response:
    match error:
        case RefusalError():
            refusal = error
        case InputError():
            status = 404 if isinstance(error, UnknownPlaceError) else 400
            refusal = RefusalError(status, str(error), error.parameter, error.suggestions)
        case HTTPException(status_code=404):
            paths = [*request.app.openapi()["paths"], "/openapi.json"]
            refusal = misspelt(404, "path", request.url.path, paths)
        case HTTPException():
            refusal = RefusalError(error.status_code, f"{error.detail}.")
        case _:
            refusal = RefusalError(500, "The planner met a fault of its own; see the server's log.")
    return refusal.response(_language(request))
