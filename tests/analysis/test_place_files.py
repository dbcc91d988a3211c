import json

import numpy as np
import pandas as pd
import pytest
import shapely

import planner
from planner.model.network import Stop
from tests.analysis.loops import best
from tests.support.sketch import line, sketch

#: Each place's id, latitude, longitude and jobs.
ROWS = [("007", 50.001, 8.0, 1200), ("Café", 50.1, 8.001, 30), ("far", 50.5, 8.5, 4)]
FRAME = pd.DataFrame(ROWS, columns=["id", "lat", "lon", "jobs"])
TEXT = FRAME.to_csv(index=False, lineterminator="\n")
POINTS = shapely.points(FRAME.lon, FRAME.lat)


@pytest.fixture(scope="module")
def net():
    stops = Stop("01", "Harbour", 50, 8), Stop("1", "Zoo, north", 50.1, 8)
    return planner.Planner(sketch(*stops, line("L", "01 10 1"), line("M", "1 12 01")))


def geojson(shapes=POINTS):
    features = [
        {"type": "Feature", "id": id, "properties": {"jobs": jobs}, "geometry": s.__geo_interface__}
        for (id, _, _, jobs), s in zip(ROWS, shapes, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def written(folder, content, name="places.csv"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


FORMS = {
    "csv": TEXT,
    "Excel's UTF-8": "\ufeff" + TEXT.replace("\n", "\r\n"),
    "UTF-16 with tabs": TEXT.replace(",", "\t").encode("utf-16"),
    "decimal commas": TEXT.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "thousands": TEXT.replace("1200", '"1,200"'),
    "a title and gaps": "Jobs in 2024\n\n" + TEXT.replace("\n", "\n\n") + ",,,\n",
    "other headers": FRAME.iloc[:, ::-1].to_csv(index=False, header=["Jobs", "X", "Y", "Zone ID"]),
    "pandas' index": FRAME.to_csv(),
    "parquet": FRAME.to_parquet(),
    "geoparquet": FRAME[["id", "jobs"]].assign(geometry=shapely.to_wkb(POINTS)).to_parquet(),
    "wkt": FRAME[["id", "jobs"]].assign(geometry=shapely.to_wkt(POINTS)).to_csv(index=False),
    "geojson": geojson(),
    "polygons": geojson(shapely.buffer(POINTS, 2**-10, cap_style="square")),
    "a frame": FRAME,
    "an indexed frame": FRAME.set_index("id"),
    "columns": FRAME.to_dict("list"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_routes_between_its_points(net, tmp_path, form):
    source = FORMS[form]
    if isinstance(source, str | bytes):
        source = written(tmp_path, source)  # known by its content, whatever its name
    points = [f"{lat},{lon}" for _, lat, lon, _ in ROWS]
    found = net.matrix(source, source)
    assert found.origins == found.destinations == ["007", "Café", "far"]
    expected = [[best(net, a, b)[0] for b in points] for a in points]
    assert np.nan_to_num(found.seconds, nan=np.inf).tolist() == expected
    assert "of 1 of its 3\xa0points: far." in " ".join(found.notes)
    assert net.access(source, source, "jobs", max_time=60).table["jobs"].tolist() == [1230, 1230, 4]


@pytest.mark.parametrize(
    "text",
    [
        "01\n1\n",
        'Harbour\n"Zoo, north"\n',
        "stop_id\n01\n1\n",
        "jobs,stop_id\n5,01\n6,1\n",
        "stop_id,stop_name,stop_lat,stop_lon\n01,Harbour,50,8\n1,Zoo,50.1,8\n",
    ],
)
def test_stops_by_id_or_name(net, tmp_path, text):
    found = net.matrix(str(written(tmp_path, text)), "1")
    assert (found.origins, found.seconds.tolist()) == (["01", "1"], [[600], [0]])


HEAD = "id,lat,lon,jobs\n"
BAD = {
    HEAD + "a,50,8,1\nb,north,8,1\n": "line 3: the latitude 'north' is no number",
    HEAD + "a,50,,1\n": "line 2: the longitude is blank",
    HEAD + "a,5540000,430000,1\n": "line 2: the latitude 5540000 is not from -90 to 90",
    HEAD + "a,50,8,1\na,51,8,1\n": "line 3: the id 'a' is already that of line 2",
    HEAD + "a,50,8,-1\n": "line 2: jobs must be a number of 0 or more, not '-1'",
    HEAD + "a,50,8,inf\n": "line 2: jobs must be a number",
    HEAD + 'a,50,8,"1,200"\n': "line 2: jobs is 1,200, which may be thousands or a fraction",
    HEAD + "a,50,8,1,200\n": "line 2: there are 5 values, but the header has 4",
    HEAD + 'a,50,8,1\n"b,50,8,1\n': "line 3",
    "id,lat,jobs\na,50,1\n": "has no column of longitudes",
    "id,lat,lon,work\na,50,8,1\n": "has no column 'jobs'. It has id, lat, lon, work",
    "id,lat,lon,jobs,jobs\na,50,8,1,2\n": "has two columns called jobs",
    "stop_id,jobs\n01,1\nQ9,1\n": "line 3: .*Q9",
    HEAD: "names no place",
    "a,50,8,1\n": "line 1: .*needs a header",
    geojson()[:-9]: "line 1: this is not valid JSON",
    geojson().replace("50.1", "5540000"): "feature 2: its coordinates are not in degrees",
    geojson().replace("Point", "Dot"): "feature 1: its geometry cannot be read",
    '{"places": []}': "no GeoJSON collection",
    FRAME.to_parquet()[:-20]: "is damaged",
    b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0": "cannot be read as text",
}


@pytest.mark.parametrize(("content", "message"), BAD.items(), ids=BAD.values())
def test_a_bad_file_is_refused_by_name_line_and_cause(net, tmp_path, content, message):
    file = written(tmp_path, content)
    with pytest.raises(planner.InputError, match=message) as caught:
        net.access("01", file, "jobs", max_time=60)
    assert str(caught.value).startswith(str(file))


@pytest.mark.parametrize(
    ("rows", "jobs", "note"),
    [
        ("a,50,8,1.200\n", 1.2, "line 2: jobs is 1.200, and is read as a fraction."),
        ("a,50,8,\nb,50,8,2\n", 2, "line 2: jobs is blank and counts as 0, in 1 row."),
        ("a,50,8,2\na,50,8,2\n", 4, "line 3: this repeats an earlier row, and counts again"),
        ("a,8,50,2\n", 0, "latitudes and longitudes seem to be swapped"),
    ],
)
def test_what_is_assumed_is_said(net, tmp_path, rows, jobs, note):
    found = net.access("01", written(tmp_path, HEAD + rows), "jobs", max_time=60)
    assert found.table["jobs"].tolist() == [jobs] and note in found.notes[0]
