"""Reads plain arguments without Pydantic.

Typer imports it to check any value but a flag, which takes longer than finding a route.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from inspect import unwrap
from typing import Any, get_args, get_type_hints

from typer.core import TyperCommand, TyperGroup


class QuickGroup(TyperGroup):
    def get_help_option(self, ctx: Any) -> Any:
        return _as_flag(super().get_help_option(ctx))


class QuickCommand(TyperCommand):
    """For a command whose parameters have no ranges, parsers or callbacks."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        assert self.callback is not None
        hints = get_type_hints(unwrap(self.callback))
        for param in self.params:
            hint = hints[str(param.name)]
            kind = next(iter(get_args(hint)), hint)
            quick = partial(_read, kind, param.required, param.process_value)
            param.process_value = quick  # type: ignore[method-assign]

    def get_help_option(self, ctx: Any) -> Any:
        return _as_flag(super().get_help_option(ctx))


def _as_flag(option: Any) -> Any:
    """An absent --help is None, and Typer would check even that."""
    if option is not None:
        option.default = False
    return option


def _read(
    kind: Any, required: bool, checked: Callable[[Any, Any], Any], ctx: Any, value: Any
) -> Any:
    """Whatever is missing, malformed or of another kind goes to Typer, for its usual message."""
    if value is None:
        return checked(ctx, value) if required else None
    if kind in (str, list[str]) or (kind is bool and isinstance(value, bool)):
        return value
    if kind in (int, float):
        with suppress(ValueError):
            return kind(value)
    return checked(ctx, value)
