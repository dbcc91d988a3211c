"""Reading one message, from a file or from an address that misbehaves."""

import gzip
from traceback import format_exception

import pytest
from google.protobuf import json_format, text_format
from google.transit.gtfs_realtime_pb2 import FeedMessage

from planner import InputError
from planner.live import download, sources
from tests.support.messages import board, call, message, update

LATE = message(update("red1", call(1, late=5)), update("red2", call(1, late=1)))
PARSED = FeedMessage.FromString(LATE)
KEY = "s3cr3t/+k"


def refused(net, source):
    """All that the error could print. What was applied before must stand."""
    net.update(message(update("red1", call(1, late=2))))
    with pytest.raises(InputError) as caught:
        net.update(source)
    assert board(net, "A", limit=1) == "red1 08:02"
    return "".join(format_exception(caught.value))


@pytest.mark.parametrize("data", [LATE, gzip.compress(LATE)], ids=["plain", "gzip"])
def test_a_message_may_be_packed(net, tmp_path, agency, data):
    (file := tmp_path / "a=b.pb").write_bytes(data)
    agency.sends(data)
    assert [net.update(each)["applied"] for each in (file, str(file), agency.url, data)] == [2] * 4


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "it is empty"),
        (LATE[:-5], "cut short"),
        (gzip.compress(LATE)[:-9], "cut short"),
        (b"\n<!DOCTYPE html><title>Sign in</title>", "a web page"),
        ("<html>Störung</html>".encode(), "a web page"),
        (json_format.MessageToJson(PARSED).encode(), "JSON"),
        (text_format.MessageToBytes(PARSED), "text"),
        (b"PK\x03\x04", "a zip"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_message_is_named(net, tmp_path, agency, data, cause):
    (file := tmp_path / "trips.pb").write_bytes(data)
    agency.sends(data)
    for source in file, agency.url:
        assert "trips.pb is not GTFS-Realtime" in (said := refused(net, source))
        assert cause in said


def test_a_missing_file_and_another_scheme_are_named(net, tmp_path):
    assert "gone.pb cannot be read" in refused(net, tmp_path / "gone.pb")
    assert "starts with https://" in refused(net, (tmp_path / "gone.pb").as_uri())


def test_a_server_that_is_down(net, down):
    assert "refuses connections" in refused(net, down)


@pytest.mark.parametrize(("status", "words"), [(503, "Service Unavailable"), (403, "its key")])
def test_a_server_that_declines(net, agency, status, words):
    agency.sends(LATE, status)
    assert words in refused(net, agency.url)


def test_half_a_message_is_refused_although_it_ends_with_a_whole_entity(net, agency):
    half = message(update("red1", call(1, late=5)))
    assert LATE.startswith(half)
    agency.sends(half, Content_Length=len(LATE))
    assert "broke off" in refused(net, agency.url)
    agency.sends(
        b"%x\r\n%b\r\n" % (len(half), half), Content_Length=None, Transfer_Encoding="chunked"
    )
    assert "broke off" in refused(net, agency.url)


@pytest.mark.parametrize("start", [b"", b"HTTP/1.0 200 OK\r\n\r\n"], ids=["headers", "body"])
def test_a_server_that_drips_has_one_time_limit_for_it_all(net, agency, monkeypatch, start):
    def drip(handler):
        handler.wfile.write(start)
        while not agency.closing.wait(0.01):
            handler.wfile.write(b"x")

    monkeypatch.setattr(download, "TIMEOUT", 0.2)
    agency.answer = drip
    assert "did not answer within 0.2 s" in refused(net, agency.url)


@pytest.mark.parametrize("way", ["announced", "unannounced", "packed"])
def test_a_message_that_is_too_large(net, agency, monkeypatch, way):
    monkeypatch.setattr(sources, "MOST_BYTES", 1 << 20)
    data = LATE * (2**20 // len(LATE) + 1)
    body = gzip.compress(data) if way == "packed" else data
    agency.sends(body, Content_Length=None if way == "unannounced" else len(body))
    assert "larger than the limit of 1 MB" in refused(net, agency.url)


@pytest.fixture
def keyed(agency, monkeypatch):
    monkeypatch.setenv("LIVE_KEY", KEY)
    return agency.url + "?k=${LIVE_KEY}|X-Api-Key: ${LIVE_KEY}"


def test_a_key_comes_from_the_environment_and_is_never_printed(net, agency, keyed, monkeypatch):
    agency.sends(message(update("green1")))
    said = [net.update(keyed)["warning"]]
    ((path, headers),) = agency.asked
    assert (path, headers["X-Api-Key"]) == ("/trips.pb?k=s3cr3t%2F%2Bk", KEY)
    agency.sends(f"<p>{KEY} is wrong".encode())
    said += refused(net, keyed), refused(net, agency.url + "?key=s3cr3t")
    said.append(refused(net, agency.url.replace("//", "//me:s3cr3t@")))
    said.append(refused(net, agency.url.replace("trips.pb", "s3cr3t/s3cr3t")))
    monkeypatch.setenv("LIVE_KEY", "s3cr3t\nmore")
    said.append(refused(net, keyed))
    assert "s3cr3t" not in str(said)
    monkeypatch.delenv("LIVE_KEY")
    assert "needs the variable LIVE_KEY" in refused(net, keyed)


def test_a_key_follows_a_redirect_on_its_own_host(net, agency, keyed):
    def move(handler):
        agency.sends(b"", 302, Location="/moved")
        answer = agency.answer
        agency.sends(LATE)
        answer(handler)

    agency.answer = move
    assert net.update(keyed)["applied"] == 2
    assert [headers["X-Api-Key"] for _, headers in agency.asked] == [KEY] * 2


def test_a_key_does_not_follow_a_redirect_to_another(net, agency, stranger, keyed):
    stranger.sends(LATE)
    agency.sends(b"", 302, Location=stranger.url + "?k=s3cr3t%2F%2Bk")
    assert "another host with the key" in refused(net, keyed)
    assert not stranger.asked
    agency.sends(b"", 302, Location=stranger.url)
    assert net.update(keyed.replace("//", "//me:word@"))["applied"] == 2
    assert "Authorization" in agency.asked[-1][1]
    ((path, headers),) = stranger.asked
    assert path == "/trips.pb"
    assert not {"X-Api-Key", "Authorization", "Referer"} & headers.keys()


def test_a_redirect_leads_to_no_file_and_not_in_circles(net, agency, tmp_path):
    (file := tmp_path / "trips.pb").write_bytes(LATE)
    agency.sends(b"", 302, Location=file.as_uri())
    assert "something other than a web address" in refused(net, agency.url)
    agency.sends(b"", 302, Location=agency.url)
    assert "redirects too often" in refused(net, agency.url)
