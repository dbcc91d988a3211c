"""An endpoint's query parameters, read and described as its function declares them.

Only their types and the server's bounds are checked here. What they mean is checked by the planner.
"""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any

from pydantic import ConfigDict, Field, ValidationError, create_model

from planner.errors import InputError
from planner.query.keywords import REQUIRED, Option, split_list
from planner.web.errors import misspelt

#: The parameters whose names differ from the Python keywords.
PUBLISHED = {"origin": "from", "destination": "to"}

_MOST_NUMBERS = 6
_CONFIG = ConfigDict(str_max_length=200, allow_inf_nan=False)


class Parameters:
    def __init__(self, options: Mapping[str, Option], **synonyms: str) -> None:
        """`synonyms` leads from other spellings that are accepted to the names."""
        served = {name: option for name, option in options.items() if option.served}
        fields: dict[str, Any] = {name: _field(name, option) for name, option in served.items()}
        self._model = create_model("Parameters", __config__=_CONFIG, **fields)
        self._options = {PUBLISHED.get(name, name): option for name, option in served.items()}
        self._synonyms = {name: PUBLISHED.get(name, name) for name in served} | synonyms
        self._paired = {f"no_{name}": name for name, option in served.items() if option.paired}

    def read(self, items: Iterable[tuple[str, str]]) -> dict[str, Any]:
        """As Python keywords. An empty value is none, as a form sends it; a bare switch is on."""
        values: dict[str, Any] = {}
        for written, value in items:
            name = written.replace("-", "_")
            name = self._synonyms.get(name, name)
            if name in self._paired:
                name, value = self._paired[name], _opposite(value)
            if name == "language" and name not in self._options:
                continue  # that of the explanations, which any request may name
            if name not in self._options:
                raise misspelt(400, "parameter", written, list(self._options))
            if self._options[name].kind is bool:
                value = value or "true"
            if not value:
                continue
            if self._options[name].kind == list[float]:
                values.setdefault(name, []).extend(split_list([value]))
            elif self._options[name].kind == list[str]:
                values.setdefault(name, []).append(value)
            elif values.setdefault(name, value) != value:
                raise InputError(f"The parameter {name} is given two values.", parameter=name)
        most = self._options["avoid"].most if "avoid" in values else None
        if most and len(split_list(values["avoid"])) > most:
            message = f"At most {most} lines or stops can be avoided."
            raise InputError(message, parameter="avoid")
        try:
            return dict(self._model.model_validate(values))
        except ValidationError as failure:
            error = failure.errors()[0]
            name, cause = str(error["loc"][0]), error["msg"][0].lower() + error["msg"][1:]
            fault = "required" if error["type"] == "missing" else f"not valid: {cause}"
            raise InputError(f"The parameter {name} is {fault}.", parameter=name) from None

    def name(self, keyword: str | None) -> str | None:
        """The parameter that a Python keyword's value came from."""
        return self._synonyms.get(keyword or "", keyword)

    def laborious(self, asked: Mapping[str, Any]) -> bool:
        options = self._options.items()
        return any(o.laborious and asked[name] != o.default for name, o in options)

    def described(self) -> list[dict[str, Any]]:
        """As OpenAPI lists them."""
        return [
            {
                "name": name,
                "in": "query",
                "required": self._options[name].default is REQUIRED,
                "description": _description(name, self._options[name]),
                "schema": {k: v for k, v in schema.items() if k != "title" and v is not None},
            }
            for name, schema in self._model.model_json_schema()["properties"].items()
        ]


def _field(name: str, option: Option) -> tuple[Any, Any]:
    bounds: dict[str, Any] = {}
    kind = option.kind
    if option.kind in (int, float):
        bounds = {"ge": option.least, "le": option.most}
    elif option.kind == list[str]:
        bounds = {"max_length": option.most}
    elif option.kind == list[float]:  # its bounds are those of each number
        kind = list[Annotated[float, Field(ge=option.least, le=option.most)]]
        bounds = {"max_length": _MOST_NUMBERS}
    default = ... if option.default is REQUIRED else option.default
    return kind, Field(default, alias=PUBLISHED.get(name), **bounds)


def _description(name: str, option: Option) -> str:
    if option.unit.endswith(",..."):
        return f"{option.help} Repeat it, or use commas."
    if option.paired:
        return f"{option.help} no_{name} is its opposite."
    return f"{option.help} In minutes." if option.unit == "MIN" else option.help


def _opposite(value: str) -> str:
    if value.lower() in ("", "1", "true", "t", "yes", "y", "on"):
        return "false"
    return "true" if value.lower() in ("0", "false", "f", "no", "n", "off") else value
