"""The planner's explanations in Chinese, found by their English wording in chinese.toml.

What has no entry stays in English, whole. A test holds the entries to the source.
"""

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from planner.output.wording import GLUE

_HOLES = {"{}": "(.*)", "{#}": "([^a-z]+)", "{+}": "(.+)"}
_JOINTS = {". ": "。", "; ": "；", " and ": "、"}
_LONGEST = 2000


def translated(answer: Any, language: str) -> Any:
    """An answer or a refusal, with its explanations in the language if that is Chinese."""
    if not re.match(r"zh\b", language.replace("_", "-"), re.I) or not isinstance(answer, dict):
        return answer
    said = {key: in_chinese(answer[key]) for key in ("error", "reason") if key in answer}
    notes = {"notes": list(map(in_chinese, answer["notes"]))} if "notes" in answer else {}
    return answer | said | notes


def in_chinese(text: str) -> str:
    plain = text.replace(GLUE, " ")
    found = _phrase(plain.removesuffix(".")) if len(text) <= _LONGEST else None
    return text if found is None else found + "。" * plain.endswith(".")


@cache
def entries() -> dict[str, str]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@cache
def _patterns() -> list[tuple[re.Pattern[str], list[str], str]]:
    patterns = []
    for english, chinese in entries().items():
        parts = re.split(r"({[#+]?})", english)
        pattern = "".join(_HOLES.get(part) or re.escape(part) for part in parts)
        patterns.append((re.compile(pattern, re.S), parts[1::2], chinese))
    return patterns


@lru_cache(4096)
def _phrase(text: str) -> str | None:
    for joint, chinese in _JOINTS.items():
        for found in re.finditer(re.escape(joint), text):
            # A name may hold a joint too, and then what follows it is no phrase.
            if (last := _phrase(text[found.end() :])) and (first := _phrase(text[: found.start()])):
                return first + chinese + last
    for pattern, holes, chinese in _patterns():
        if match := pattern.fullmatch(text):
            values = [
                _phrase(value) if hole == "{+}" else value
                for hole, value in zip(holes, match.groups(), strict=True)
            ]
            if None not in values:
                return chinese.format(*values)
    return None
