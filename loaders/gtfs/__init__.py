"""A GTFS feed in, a Network out."""

from collections.abc import Callable, Sequence

from msgspec.structs import replace

from planner.errors import InputError
from planner.loaders.gtfs.fare_corners import open_cases
from planner.loaders.gtfs.fare_schema import FARE_FILES
from planner.loaders.gtfs.fares import read_fares, read_zones
from planner.loaders.gtfs.feed import Feed
from planner.loaders.gtfs.lines import read_agencies, read_lines
from planner.loaders.gtfs.schema import RouteRow, TransferRow
from planner.loaders.gtfs.schemes import has_scheme, read_scheme
from planner.loaders.gtfs.services import Calendar, read_calendar, to_services
from planner.loaders.gtfs.shapes import read_bends
from planner.loaders.gtfs.speeds import note_speeds
from planner.loaders.gtfs.stops import read_stops
from planner.loaders.gtfs.timetable import Schedule, read_timetable
from planner.loaders.gtfs.transfers import FeedTransfers
from planner.loaders.gtfs.trips import RunningTrips
from planner.loaders.gtfs.typical import typical_patterns
from planner.loaders.gtfs.walks import FeedWalks
from planner.loaders.gtfs.window import (
    DAYTIME,
    WHOLE_DAY,
    Window,
    choose_day,
    parse_date,
    parse_hours,
)
from planner.loaders.input.files import SourceFile
from planner.loaders.options import LoadOptions
from planner.model.columns import Rows
from planner.model.network import Line, Network, Pattern, Progress, Settings, Stop, unreported

_MAX_WALK = 600
_STEPS = 4


def read(
    files: Sequence[SourceFile],
    options: LoadOptions,
    warn: Callable[[str], None],
    progress: Progress | None = None,
    walk_speed: int | None = None,
    max_walk: int | None = None,
) -> Network:
    """Read the files of one feed's folder."""
    feed = Feed(files, options.encoding, options.strict)
    report = progress or unreported
    walking = Settings(max_walk=_MAX_WALK if max_walk is None else max_walk)
    walking = replace(walking, walk_speed=walk_speed or walking.walk_speed)
    try:
        return _network(
            feed, options, walking, lambda done: report("Reading the feed", done, _STEPS)
        )
    finally:
        # After an error too: the rows left out are often its cause.
        for warning in feed.notes.warnings():
            warn(warning)


def _network(
    feed: Feed, options: LoadOptions, walking: Settings, advance: Callable[[int], None]
) -> Network:
    day = None if options.date is None else parse_date(options.date)
    hours = None if options.window is None else parse_hours(options.window)
    _check_files(feed)
    advance(0)
    routes = feed.keyed(RouteRow, required=True)
    agencies = read_agencies(feed, routes.values())
    locations = read_stops(feed, agencies.timezone)
    stops, lines = locations.stops, read_lines(feed, routes.values(), agencies)
    fares = () if options.fares == "v2" else read_fares(feed, agencies, stops, lines)
    calendar = read_calendar(feed)
    scheme = None
    if options.fares != "v1" and has_scheme(feed):
        with feed.optional("Fares v2", FARE_FILES.values()):
            scheme = read_scheme(feed, agencies.name or "fares", locations, routes, calendar)
    fare_note = None if fares or scheme else _why_unpriced(feed, options.fares)
    links = feed.table(TransferRow)
    advance(1)

    timetable = _timetable(feed, stops, lines, calendar)
    note_speeds(feed, timetable, stops, lines)
    for case in open_cases(scheme, timetable) if scheme else ():
        feed.notes.say(f"{feed.folder}: {case}")
    used = timetable.runs_by_service()
    calendar = {service: days for service, days in calendar.items() if service in used}
    advance(2)

    day = choose_day(timetable, calendar, day, feed.folder)
    window, patterns = _typical(feed, timetable, calendar, stops, day, hours)
    fares = read_zones(feed, fares, stops, lines, patterns, options.contains)
    if timetable.shapes is not None:
        with feed.optional("its shapes"):
            patterns = patterns.replace(bends=read_bends(feed, timetable, stops))
    advance(3)

    settings = replace(walking, name=agencies.name, first_wait=True, timezone=agencies.timezone)
    walks = FeedWalks(feed, locations, lines, patterns, settings)
    stated = FeedTransfers(feed, links, walks)
    network = Network(
        stops=walks.stops,
        lines=lines,
        patterns=patterns,
        transfers=walks.interiors.described(walks.transfers(options.walk_radius, stated.walks())),
        fares=fares,
        services=to_services(calendar, agencies.timezone),
        seat_rules=stated.seat_rules,
        change_rules=stated.change_rules(),
        settings=replace(settings, typical=str(window), fare_note=fare_note),
        schemes=(scheme,) if scheme else (),
    )
    feed.note_unused()
    advance(_STEPS)
    return network


def _check_files(feed: Feed) -> None:
    needed = ("stops.txt", "routes.txt", "trips.txt", "stop_times.txt")
    missing = [name for name in needed if not feed.has(name)]
    if not feed.has("calendar.txt") and not feed.has("calendar_dates.txt"):
        missing.append("calendar.txt or calendar_dates.txt")
    if missing:
        raise InputError(f"{feed.folder} is not a whole GTFS feed: it has no {', '.join(missing)}.")


def _why_unpriced(feed: Feed, only: str | None) -> str:
    versions = {"v1": feed.has("fare_attributes.txt"), "v2": has_scheme(feed)}
    if only and any(has for version, has in versions.items() if version != only):
        why = f"The feed was loaded with --fares {only}, and has no usable fare of that version."
        feed.notes.say(f"{feed.folder}: {why}")
        return why
    if versions["v1"]:
        return "The feed has no usable fare in fare_attributes.txt."
    return "The feed's Fares v2 has no usable rule." if versions["v2"] else "The feed has no fares."


def _timetable(
    feed: Feed, stops: Sequence[Stop], lines: Sequence[Line], calendar: Calendar
) -> Schedule:
    timetable = read_timetable(
        feed, stops, RunningTrips(feed, {line.id for line in lines}, calendar)
    )
    if timetable is None:
        causes = " ".join(note for note in feed.notes.warnings() if "left out" in note)
        raise InputError(f"{feed.folder} has no trip that can be ridden. {causes}".strip())
    return timetable


def _typical(
    feed: Feed,
    timetable: Schedule,
    calendar: Calendar,
    stops: Sequence[Stop],
    day: int,
    hours: tuple[int, int] | None,
) -> tuple[Window, Rows[Pattern]]:
    # A feed of night buses may have nothing by day, and nothing before 24:00 either.
    later = [(days * WHOLE_DAY[1], (days + 1) * WHOLE_DAY[1]) for days in range(1, 8)]
    windows = [Window(day, *each) for each in ([hours] if hours else [DAYTIME, WHOLE_DAY, *later])]
    for window in windows:
        patterns = typical_patterns(timetable, calendar, stops, window)
        if patterns.typical.any():
            return window, patterns
    advice = "Choose another --window or --date." if hours else "Check its pickup_type column."
    raise InputError(f"{feed.folder} has no trip to board on {windows[0]}. {advice}")
