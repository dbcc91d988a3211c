"""The steps of a load: open the sources, read each, and join them into one checked network."""

import os
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from planner.errors import InputError
from planner.loaders.assemble.merge import merge
from planner.loaders.assemble.nearby import LIST_RADIUS, MAX_RADIUS, radius_of
from planner.loaders.assemble.stated_walks import StatedWalks, add_walks
from planner.loaders.input.extracts import extract_format
from planner.loaders.input.files import SourceFile, open_sources
from planner.loaders.input.messages import Warn, quoted, some
from planner.loaders.input.recognise import ChoicesFor, Contents, recognise
from planner.loaders.input.text import read_text
from planner.loaders.lists.account import Tell
from planner.loaders.lists.build import apply_settings, build
from planner.loaders.lists.choices import Choices, parse_choices
from planner.loaders.lists.grouping import Group, group, settings_beside, short_names
from planner.loaders.lists.settings import ListSettings, parse_settings
from planner.loaders.lists.values import located
from planner.loaders.options import LoadOptions
from planner.model.network import Network, Progress
from planner.model.validate import validate


def read(
    sources: Sequence[str | os.PathLike[str]],
    options: LoadOptions,
    warn: Warn,
    progress: Progress | None = None,
    tell: Tell = lambda account: None,
) -> Network:
    """One network from these files, folders and zips. Bad input raises `InputError`.

    `tell` gets an account of how each list was read.
    """
    _check(sources, options)
    chosen = _read_settings(options.settings, options) if options.settings else None
    if chosen and options.walk_radius is None:
        options = replace(options, walk_radius=chosen.walk_radius)
    with open_sources(sources) as files:
        extracts = {file: format for file in files if (format := extract_format(file))}
        files = [file for file in files if file not in extracts]
        if extracts and not files:
            raise InputError(
                f"{some(file.label for file in extracts)} has only streets. Name a GTFS feed or a "
                "list of lines with it, as in: planner load feed.zip city.osm.pbf"
            )
        network, radius = _read_lines(sources, files, options, chosen, warn, progress, tell)
        if extracts:
            from planner.loaders.assemble.street_walks import along_streets
            from planner.loaders.osm import read_streets

            network = replace(
                network, streets=read_streets(extracts, network.stops, warn, progress)
            )
            network = along_streets(network, radius, some(file.name for file in extracts), warn)
    return network


def _read_lines(
    sources: Sequence[str | os.PathLike[str]],
    files: Sequence[SourceFile],
    options: LoadOptions,
    chosen: ListSettings | None,
    warn: Warn,
    progress: Progress | None,
    tell: Tell,
) -> tuple[Network, float]:
    """The network without its streets, and the radius of its walks."""
    if progress:
        progress("Reading files", 0, len(files))
    if chosen:
        files = [file for file in files if not file.name.lower().endswith(".toml")]
    contents = recognise(files, options.encoding, warn, _choices_for(options, chosen))
    if progress:
        progress("Reading files", len(files), len(files))
    groups = group(contents.drafts, warn)
    drafted = [found for found in groups if found.draft.has_runs]
    if not drafted and not contents.feeds:
        read_as = [f"{a.source} is {a.layout}" for _, d in contents.drafts for a in d.accounts]
        raise InputError(
            f"Found no lines in {some(os.fspath(source) for source in sources)}"
            f"{': ' * bool(read_as)}{some(read_as, 5)}. A load needs a GTFS feed or a list "
            "that says which line each stop or hop is on. If a column does, name it with "
            "--columns line=NAME."
        )
    names = short_names([*(found.label for found in drafted), *contents.feeds])
    feeds = dict(zip(names[len(drafted) :], contents.feeds.values(), strict=True))
    networks = {}
    for name, feed in feeds.items():
        from planner.loaders import gtfs

        walking = (chosen.walk_speed, chosen.max_walk) if chosen else ()
        networks[name] = gtfs.read(feed, options, _about(name, names, warn), progress, *walking)

    stated = []
    own_names = iter(names)
    for found in groups:
        figures = chosen or settings_beside(found.files[0], contents.settings)
        figures = figures or _unnamed_settings(found, options, warn)
        homes = [next(own_names)] if found.draft.has_runs else []
        for name in homes:
            say = _about(name, names, warn)
            networks[name] = build(found.draft, figures, options.one_way_loops, say)
        for account in sorted(found.draft.accounts, key=lambda a: (not a.lines, a.source)):
            tell(account.told(networks[homes[0]] if homes else None))
        stated.append(StatedWalks(found.draft, figures, homes))
    _report_unused(contents, drafted, stated, chosen, options, warn)

    networks = dict(sorted(networks.items()))
    network, renames = merge(networks, warn)
    if chosen:
        network = replace(network, settings=apply_settings(network.settings, chosen))
    ids = {
        name: {stop.id: renames[name]["stop"].get(stop.id, stop.id) for stop in part.stops}
        for name, part in networks.items()
    }
    radii = [each.figures.walk_radius for each in stated if each.figures.walk_radius is not None]
    usual = max(radii, default=None if feeds else LIST_RADIUS)
    radius = radius_of(
        usual if options.walk_radius is None else options.walk_radius, network.settings
    )
    network = add_walks(network, ids, set(feeds), stated, radius, warn)
    return validate(network, from_source=True), radius


def _check(sources: Sequence[str | os.PathLike[str]], options: LoadOptions) -> None:
    if not sources:
        raise InputError("Name a file, a folder or a zip to load.")
    if options.walk_radius is not None and not 0 <= options.walk_radius <= MAX_RADIUS:
        raise InputError(
            f"The walk radius must be 0 to {MAX_RADIUS:,} m, not {options.walk_radius:g}."
        )
    if options.contains not in (None, "exact", "within"):
        raise InputError(f"contains must be 'exact' or 'within', not {options.contains!r}.")
    if options.fares not in (None, "v1", "v2"):
        raise InputError(f"fares must be 'v1' or 'v2', not {options.fares!r}.")
    if options.encoding is not None:
        try:
            b"\xff".decode(options.encoding, "replace")
        except (LookupError, ValueError):
            raise InputError(
                f"{quoted(options.encoding)} is not an encoding. Some are gbk, big5 and cp1252."
            ) from None


def _choices_for(options: LoadOptions, chosen: ListSettings | None) -> ChoicesFor:
    """A file's columns as its settings choose them, and `--columns` over that."""
    with located("--columns"):
        given = parse_choices(options.columns or {})

    def choices(file: SourceFile, settings: Sequence[tuple[SourceFile, ListSettings]]) -> Choices:
        figures = chosen or settings_beside(file, settings)
        if not figures and (path := _settings_path(file)):
            figures = _read_settings(path, options)
        return (figures.columns if figures else {}) | given

    return choices


def _settings_path(file: SourceFile) -> Path | None:
    path = Path(file.folder, "settings.toml")
    return path if file.named and path.is_file() else None


def _unnamed_settings(found: Group, options: LoadOptions, warn: Warn) -> ListSettings:
    """Naming a folder's files one by one must give the same network as naming the folder."""
    if not (found.draft.has_runs and (path := _settings_path(found.files[0]))):
        return ListSettings()
    warn(f"Using the settings in {path}, which lies beside the data.")
    return _read_settings(path, options)


def _read_settings(path: Path, options: LoadOptions) -> ListSettings:
    with open_sources([path]) as files:
        if len(files) != 1 or not files[0].named:
            raise InputError(f"The settings must be one TOML file, which {path} is not.")
        decoded = read_text(files[0], options.encoding)
    if decoded.problem:
        raise decoded.problem
    return parse_settings(decoded.text, files[0].label)


def _about(name: str, names: Sequence[str], warn: Warn) -> Warn:
    """Among several sources, a warning must say which it is about."""
    if len(names) == 1:
        return warn
    return lambda message: warn(message if name in message else f"{name}: {message}")


def _report_unused(
    contents: Contents,
    drafted: Sequence[Group],
    stated: Sequence[StatedWalks],
    chosen: ListSettings | None,
    options: LoadOptions,
    warn: Warn,
) -> None:
    used = {each.figures.label for each in stated}
    for file, figures in contents.settings:
        if figures.label not in used:
            warn(f"{file.label} was not used: no line list or spreadsheet lies beside it.")
    if not drafted and chosen and (chosen.modes or chosen.currency):
        warn(f"The times and fares in {chosen.label} do not change those of a GTFS feed.")
    accounts = [account for _, draft in contents.drafts for account in draft.accounts]
    if options.columns and not any(account.columns for account in accounts):
        warn("--columns has no effect on a GTFS feed or on the contest's line list.")
    if not drafted and options.one_way_loops:
        warn("--one-way-loops has no effect on a GTFS feed, whose trips each run one way.")
    for name in ("date", "window", "contains", "fares", "strict"):
        if not contents.feeds and getattr(options, name):
            warn(f"--{name} has no effect without a GTFS feed.")
