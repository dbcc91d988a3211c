"""The commands as Typer knows them: for help, for mistakes, and for any unusual command line."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from inspect import Parameter, Signature, signature
from textwrap import fill
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

import planner
from planner.cli.options import flags
from planner.cli.status import exit_statuses
from planner.output.wording import GLUE
from planner.query.keywords import Option, declared

#: The help lists these after the options of the query.
_LAST = {"json", "geojson", "cypher", "threads", "scheduler", "db"}
#: In a command with the options of a query, --help only names these, and --help-all explains them.
_GROUPS = {
    "Fares": "rider media passes max_price currency",
    "Limits": "max_transfers max_time modes avoid via",
    "Walking": "wheelchair walk_speed max_walk walk",
    "Choice": "window percentiles percentile pareto all limit transfer_penalty first_wait search",
    "Live data": "realtime language",
    "Output": "geojson cypher format names reachable",
    "Other": "threads scheduler db",
}
#: What to say in place of Typer's words for the commonest mistakes.
_PLAINER = {
    r"^Got unexpected extra argument.*": r"\g<0>. Put a name or a time that has spaces in quotes.",
    r"Input should be a valid number.*|^.* is not a valid float\.$": (
        "give one number with no unit, such as 30 or 2.50."
    ),
    r"Input should be a valid integer.*": "give a whole number.",
}


class _Discreet(TyperGroup):
    """A usage error quotes its argument, which may be an address with a password or a key."""

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except Exception as error:  # Typer does not export the class of these
            if isinstance(message := getattr(error, "message", None), str):
                message = re.sub(r"://.*@", "://...@", message, flags=re.DOTALL)
                message = re.sub(r"(://[^\s?]*\?)[^\s)']+", r"\1...", message)
                for typers, ours in _PLAINER.items():
                    message = re.sub(typers, ours, message)
                vars(error)["message"] = message
            raise


class _Grouped(TyperCommand):
    """A command whose options are too many for one screen."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        records = {
            p.name: record for p in self.get_params(ctx) if (record := p.get_help_record(ctx))
        }
        # Only a route has a choice of journeys, and other commands are mostly about time.
        own = () if self.name == "route" else ("max_time",)
        groups = {
            title: [records.pop(name) for name in names.split() if name in records.keys() - own]
            for title, names in _GROUPS.items()
        }
        groups = {title: rows for title, rows in groups.items() if rows}
        every = ctx.meta.get("help_all")
        for title, rows in {"Options": list(records.values()), **(groups if every else {})}.items():
            with formatter.section(title):
                formatter.write_dl([(flag.replace(" <str>", ""), text) for flag, text in rows])
        if not every:
            formatter.write("\nMore options, which --help-all explains:\n")
            for title, rows in groups.items():
                names = ", ".join(flag.replace(" ", GLUE) for flag, _ in rows)
                row = f"  {title:<11}{names}"
                text = fill(
                    row, formatter.width, subsequent_indent=" " * 13, break_on_hyphens=False
                )
                formatter.write(text.replace(GLUE, " ") + "\n")


def _help_all(ctx: typer.Context, asked: bool) -> None:
    if asked:
        ctx.meta["help_all"] = True
        with exit_statuses():
            print(ctx.get_help())
        raise typer.Exit


_HelpAll = Annotated[
    bool, typer.Option("--help-all", callback=_help_all, is_eager=True, hidden=True)
]


def run_typer(commands: Iterable[Callable[..., None]], args: Sequence[str]) -> None:
    app = typer.Typer(
        cls=_Discreet,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_planner)
    for command in commands:
        grouped = "max_transfers" in declared(command)
        app.command(cls=_Grouped if grouped else None)(_for_typer(command))
    app(args, prog_name="planner")


def _for_typer(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def call(help_all: bool, **values: Any) -> None:
        with exit_statuses():
            command(**values)

    own = signature(command).parameters.values()
    listed = {p.name: p.replace(kind=p.KEYWORD_ONLY) for p in own if p.kind is not p.VAR_KEYWORD}
    listed |= {name: _parameter(name, option) for name, option in declared(command).items()}
    listed["help_all"] = Parameter(
        "help_all", Parameter.KEYWORD_ONLY, default=False, annotation=_HelpAll
    )
    ordered = sorted(listed.values(), key=lambda parameter: parameter.name in _LAST)
    call.__signature__ = Signature(ordered)  # type: ignore[attr-defined]
    call.__annotations__ = {name: parameter.annotation for name, parameter in listed.items()}
    return call


def _parameter(name: str, option: Option) -> Parameter:
    about: dict[str, Any] = {"metavar": option.unit or None, "help": option.help}
    if option.flags is None:
        info = typer.Argument(**about)
    else:
        info = typer.Option(*flags(name, option), show_default=option.kind is not bool, **about)
    kind = option.kind | None if option.default is None else option.kind
    annotation = Annotated[kind, info]  # type: ignore[valid-type]
    return Parameter(name, Parameter.KEYWORD_ONLY, default=option.default, annotation=annotation)


def _version(asked: bool) -> None:
    if asked:
        with exit_statuses():
            print(f"planner {planner.__version__}")
        raise typer.Exit


def _planner(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    """Find the best public transport journeys by transfers, time and price.

    \b
    Load a network once, then ask:
      planner load data/
      planner stops
      planner route FROM TO

    Exit status: 0 done, 1 no route, 2 bad arguments or input, 3 database trouble.
    """
