"""The explanations in Chinese. When a sentence changes, change planner/web/chinese.toml too."""

import ast
import re
from pathlib import Path
from string import Formatter

import pytest

from planner.web.chinese import entries, in_chinese, translated

ROOT = Path(__file__).parents[2]
#: Where the page's explanations are written: files, or single functions of them.
SOURCES = {
    "planner/query/*.py": None,
    "planner/lookup/[prs]*.py": None,
    "planner/model/clock.py": None,
    "planner/model/typed_time.py": None,
    "planner/analysis/isochrone*.py": None,
    "planner/web/lanes.py": None,
    "planner/web/parameters.py": "read",
    "loaders/gtfs/__init__.py": "_why_unpriced",
    "loaders/gtfs/fare_files.py": "caveat",
}
#: Their texts are for --help and the terminal.
NOT_SHOWN = {"keywords.py", "departures.py"}
#: The beginnings of texts that no request can bring about, or that are no sentence.
UNSAID = (
    "A place is text",
    "Live data needs",
    "unexpected keyword",
    "monday tuesday",
    "january february",
    "and other lines",
    "<Isochrones",
)


def wordings(tree):
    """Each run of two words or more in a string, but for docstrings."""
    described = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in described:
            for part in node.value.split(". "):
                if re.search(r"[A-Za-z]{2},? [a-z]{2}", part):
                    yield part.strip(" .")


def sources():
    for pattern, function in SOURCES.items():
        paths = [path for path in ROOT.glob(pattern) if path.name not in NOT_SHOWN]
        assert paths, pattern
        for path in paths:
            tree = ast.parse(path.read_text(encoding="utf-8"))
            if function:
                (tree,) = [node for node in ast.walk(tree) if getattr(node, "name", "") == function]
            yield path.name, tree


def test_every_wording_that_the_page_can_show_has_an_entry():
    known = "\n".join(entries())
    found = {(name, text) for name, tree in sources() for text in wordings(tree)}
    assert ("reasons.py", "No route from") in found
    assert not {(name, t) for name, t in found if t not in known and not t.startswith(UNSAID)}


def test_every_entry_is_still_said():
    paths = [*ROOT.glob("planner/**/*.py"), *ROOT.glob("loaders/**/*.py")]
    said = "\n".join(
        node.value
        for path in paths
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    )
    # A sentence may be put together from parts, but not word by word.
    for english in entries():
        runs = re.findall(r"(?=\b((?:[\w']+,? ){2}[\w']+))", english)
        assert len(runs) < 3 or any(run in said for run in runs), english


def test_every_entry_is_reached_and_filled_in():
    for english, chinese in entries().items():
        holes = re.findall(r"{[#+]?}", english)
        example = english.replace("{}", "Ab").replace("{#}", "7").replace("{+}", "fare product")
        values = [{"{}": "Ab", "{#}": "7", "{+}": "票种"}[hole] for hole in holes]
        assert in_chinese(example) == chinese.format(*values), english
        fields = [field for _, field, _, _ in Formatter().parse(chinese) if field is not None]
        assert any(fields) or len(fields) == len(holes), english


@pytest.mark.parametrize(
    ("english", "chinese"),
    [
        (
            "No route from Rose and Crown to St. Mary with these options by the service of 07:00.",
            "按 07:00 的班次，在所选条件下，没有从 Rose and Crown 到 St. Mary 的方案。",
        ),
        (
            "No route from A to B within the limits: it needs 1 transfer and 18 min and ¥4.",
            "在所设限制内，没有从 A 到 B 的方案：需要 1 次换乘、18 分钟、¥4。",
        ),
        (
            "Wheelchair access is unknown for the stops A, B and C; the ways on foot.",
            "以下部分的无障碍情况未知：站点 A, B 和 C；步行路段。",
        ),
        (
            "The price is unknown: no fare in GBP for Senior (66 and over) covers line AX.",
            "票价未知：对于 Senior (66 and over)，没有 GBP 票种适用于线路 AX。",
        ),
        ("east: The feed has no fares.", "east：数据中没有票价。"),
        ("Nothing leaves {0}.", "没有从 {0} 出发的班次。"),
        ("Nobody wrote this one. The feed has no fares.", None),
    ],
)
def test_names_stay_as_they_are_and_so_does_an_unknown_sentence(english, chinese):
    assert in_chinese(english) == (chinese or english)


@pytest.mark.parametrize(("language", "changed"), [("zh", 1), ("ZH_tw", 1), ("zha", 0), ("", 0)])
def test_only_chinese_is_translated(language, changed):
    answer = {"from": "stop", "notes": ["The feed has no fares."]}
    chinese = answer | {"notes": ["数据中没有票价。"]}
    assert translated(answer, language) == (chinese if changed else answer)


@pytest.mark.parametrize(
    "query",
    [
        "max_time=1&max_price=0",
        "depart=2030-01-01 08:00",
        "depart=2024-03-05 25:00",
        "depart=soon 08:00",
        "avoid=F,slow",
        "avoid=Zoo",
        "avoid=9",
        "modes=9",
        "rider=9",
        "passes=9",
        "currency=EUR",
        "walk_speed=99",
        "max_walk=99",
        "window=10",
        "wheelchair",
    ],
)
def test_the_server_explains_in_chinese_when_asked(town, query):
    answer = town.client.get(f"/api/journeys?from=Pier&to=Zoo&language=zh-CN&{query}").json()
    said = " ".join([answer.get("error", ""), answer.get("reason", ""), *answer.get("notes", [])])
    assert re.search("[一-鿿]", said)
    assert set(re.findall(r"\b[a-z_]{2,}", said)) <= {
        "soon",
        "bus",
        "rail",
        "low",
        "high",
        "max_walk",
    }
