"""However a file is saved, it gives the same network or an error that names the place."""

import pytest

from planner.errors import InputError
from tests.support.feeds import CALENDAR, load_feed, tables

RUNS = {"red": ["A 08:00, B 08:10, C 08:20"]}
STOPS = "stop_id,stop_name,stop_lat,stop_lon,zone_id\nA,Église,50,10,\nB,Gare Süd,50.01,10,1\n"
STOPS += "C,Café,50.02,10,\n"
TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"


def quoted(text):
    return "\n".join(",".join(f'"{cell}"' for cell in row.split(",")) for row in text.splitlines())


SPELLINGS = {
    "byte-order mark": STOPS.encode("utf-8-sig"),
    "byte-order mark before a quote": quoted(STOPS).encode("utf-8-sig"),
    "UTF-16": STOPS.encode("utf-16"),
    "UTF-16 with no mark": STOPS.encode("utf-16-le"),
    "end-of-file mark": STOPS + "\x1a",
    "CRLF": STOPS.replace("\n", "\r\n").encode(),
    "CR": STOPS.replace("\n", "\r").encode(),
    "no last line end": STOPS.strip().encode(),
    "spaces": STOPS.replace(",", " , "),
    "spaces around quotes": quoted(STOPS).replace(",", " , "),
    "upper-case header": STOPS.replace("stop_", "STOP_"),
    "header in words": STOPS.replace("zone_id", "Zone Id"),
    "named separator": "sep=;\n" + STOPS.replace(",", ";"),
    "short rows": STOPS.replace(",\n", "\n"),
    "long rows": STOPS.replace(",\n", ",,,\n"),
    "blank rows": ("\n,,,,\n" + STOPS.replace("\n", "\n\n , ,,,\n")).encode(),
    "quoted line end": STOPS.replace("Gare Süd", '"Gare\r\nSüd"'),
    "semicolons and decimal commas": STOPS.replace(",", ";").replace(".", ","),
    "tabs": STOPS.replace(",", "\t"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spellings_give_the_same_network(tmp_path, spelling):
    plain, _ = load_feed(tmp_path, RUNS, stops=STOPS)
    assert [stop.name for stop in plain.stops] == ["Église", "Gare Süd", "Café"]
    assert load_feed(tmp_path, RUNS, stops=SPELLINGS[spelling]) == (plain, [])


def test_a_named_encoding(tmp_path):
    network, _ = load_feed(tmp_path, RUNS, {"encoding": "cp1252"}, stops=STOPS.encode("cp1252"))
    assert [stop.name for stop in network.stops] == ["Église", "Gare Süd", "Café"]


def test_a_likely_encoding_is_taken_aloud(tmp_path):
    stops = STOPS.replace("Süd", "Sud").encode("cp1252")
    network, [warning] = load_feed(tmp_path, RUNS, stops=stops)
    assert network.stops[0].name == "Église"
    assert "read as cp1252" in warning


@pytest.mark.parametrize("held_whole", [2**20, 10])
def test_an_unclear_encoding_is_refused(tmp_path, monkeypatch, held_whole):
    monkeypatch.setattr("planner.loaders.input.text.MAX_TEXT_BYTES", held_whole)
    stops = "stop_id,stop_name\nA,a\nB,Вокзал\nC,Площадь".encode("cp1251")
    with pytest.raises(InputError, match=r"stops\.txt, line 3: .*--encoding"):
        load_feed(tmp_path, RUNS, stops=stops)


def test_numbers_as_data_frames_write_them(tmp_path):
    times = TIMES + "red1,8:20:00,NA,C,1e+05\nred1,NaN,8:00:00,A,1.0\nred1,8:10:00,NULL,B,99999"
    plain = TIMES + "red1,8:00:00,,A,1\nred1,8:10:00,,B,99999\nred1,8:20:00,,C,100000"
    expected = load_feed(tmp_path, RUNS, stop_times=plain)
    assert load_feed(tmp_path, RUNS, stop_times=times) == expected


def test_ids_stay_text(tmp_path):
    network, _ = load_feed(tmp_path, {"01": ["007 08:00, 7 08:10, NA 08:20, 1e3 08:30"]})
    assert (network.patterns[0].line, network.patterns[0].stops) == (
        "01",
        ("007", "7", "NA", "1e3"),
    )


def test_bare_quotes_in_a_name_do_not_shift_the_row(tmp_path):
    network, _ = load_feed(tmp_path, RUNS, stops=STOPS.replace("Café", '"The "Bell" Inn"'))
    assert "Bell" in network.stops[2].name
    assert network.stops[2].lat == 50.02


def test_values_beyond_the_header_are_reported(tmp_path):
    _, [warning] = load_feed(tmp_path, RUNS, stops=STOPS.replace(",1\n", ",1,extra\n"))
    assert "more values than the header" in warning
    assert "line 3, 'extra'" in warning


def test_the_first_of_two_rows_with_one_id_is_kept(tmp_path):
    stops = STOPS + "C,Café,50.02,10,\nC,Café,50.02,10,\nA,Elsewhere,1,1,\n"
    network, warnings = load_feed(tmp_path, RUNS, stops=stops)
    assert [stop.name for stop in network.stops] == ["Église", "Gare Süd", "Café"]
    assert [warning.split("stops.txt: ")[1] for warning in warnings] == [
        "duplicate rows, left out: 2 (first at line 5, 'C').",
        "rows that contradict an earlier one, left out: 1 (line 7, 'A').",
    ]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("stops", "stop_name\nA", "line 1: the header 'stop_name' has no stop_id"),
        ("stops", "stop_id,stop_id\nA,B", "line 1: the header names stop_id twice"),
        ("stops", "stop_id,stop_name\n,A", "line 2: stop_id is blank, but should be an id"),
        ("stops", "stop_id,stop_lat\nA,91", "line 2: stop_lat is '91', but should be degrees"),
        ("stops", "stop_id,stop_lat\nA,inf", "line 2: stop_lat is 'inf'"),
        ("stop_times", TIMES + "red1,,,A,3.000", "line 2: stop_sequence is '3.000'"),
        ("stop_times", TIMES + "red1,,,A,1.5e0", "line 2: stop_sequence is '1.5e0'"),
        ("stops", 'stop_id,stop_name,stop_lat\nA,"a\nb",1\n\nB,b,x', "line 5: stop_lat is 'x'"),
        ("stops", 'stop_id,stop_name\nA,"a\nB,b', "line 2: a quotation mark opens"),
        ("stops", 'stop_id,stop_name\nA,"a\nB,"b"\nC,c', "line 2: a quotation mark opens"),
        ("stops", 'stop_id,stop_name\nA,a\nB,"b', "line 3: a quotation mark opens"),
        pytest.param("stops", "stop_id\n" + "A" * 200_000, "line 2: a value is longer", id="long"),
        pytest.param("stops", "stop_id\n" + '"\n",' * 2000, "line 2: a quotation", id="tall"),
        ("stops", "stop_id", " has no rows"),
        ("routes", "route_id,route_type\nred,bus", "line 2: route_type is 'bus'"),
        ("stop_times", TIMES + "red1,8h,,A,1", "line 2: arrival_time is '8h'"),
        ("stop_times", TIMES + "red1,,08:61:00,A,1", "line 2: departure_time is '08:61:00'"),
        ("stop_times", TIMES + "red1,169:00:00,,A,1", "no later than 168:00:00"),
        ("stop_times", TIMES + "red1,,,A,-1", "line 2: stop_sequence is '-1'"),
        pytest.param(
            "stop_times", TIMES + "red1,,,A,1\n" * 999 + "red1,,,A", "line 1001: stop_se", id="far"
        ),
        ("calendar", f"{CALENDAR}\ndaily,1,1,1,1,1,1,2,20240101,20240102", "sunday is '2'"),
        ("calendar", f"{CALENDAR}\ndaily,1,1,1,1,1,1,1,20240230,20240301", "line 2: start_date"),
        ("calendar_dates", "service_id,date,exception_type\ndaily,20240101,0", "1 or 2"),
        ("agency", "agency_timezone\n../UTC", "line 2: agency_timezone is '../UTC'"),
        ("fare_attributes", 'fare_id,price,currency_type\nf,"1,500",EUR', "line 2: price is"),
        ("fare_attributes", "fare_id,price,currency_type\nf,-1,EUR", "line 2: price is '-1'"),
        ("fare_attributes", "fare_id,price,currency_type\nf,1,€", "line 2: currency_type"),
    ],
)
def test_errors_name_file_line_and_cause(tmp_path, name, text, message):
    with pytest.raises(InputError) as error:
        load_feed(tmp_path, RUNS, {"strict": True}, **{name: text})
    assert f"{name}.txt" in str(error.value)
    assert message in str(error.value)


def test_missing_files_are_named(tmp_path):
    with pytest.raises(InputError, match=r"no trips\.txt, calendar\.txt or calendar_dates\.txt"):
        load_feed(tmp_path, RUNS, trips=None, calendar=None)


def test_file_names_match_in_any_case_and_as_csv(tmp_path):
    (tmp_path / "Stops.CSV").write_text(tables(RUNS)["stops"])
    assert len(load_feed(tmp_path, RUNS, stops=None)[0].stops) == 3
    with pytest.raises(InputError, match="are the same table"):
        load_feed(tmp_path, RUNS)
