"""The command and its guards. Every request goes to the server that the test started."""

import json
import re
import signal
import socket
import sys
from http.client import HTTPConnection

import pytest
from explorer_page import explorer

ASK = {"Content-Type": "application/json"}


@pytest.fixture(scope="module")
def port():
    with explorer("a->b", "--orders", "2") as (_, address):
        yield int(re.fullmatch(r"http://127\.0\.0\.1:(\d+)/", address)[1])


def fetch(port, path="/", body=None, **headers):
    connection = HTTPConnection("127.0.0.1", port, timeout=120)
    try:
        connection.request("GET" if body is None else "POST", path, body, headers)
        response = connection.getresponse()
        return response.status, response.read().decode(), response.headers
    finally:
        connection.close()


def ask(port, **request):
    return json.loads(fetch(port, "/ask", json.dumps(request), **ASK)[1])


def test_the_page_opens_on_the_graph_of_the_command(port):
    state = ask(port, ask="opening")["state"]
    assert [node["name"] for node in state["nodes"]] == ["a", "b"]
    assert ask(port, ask="verdict", state=state)["verdict"] == "not_identifiable"


def test_all_that_the_page_loads_is_served_here(port):
    waiting, seen = ["/"], set()
    while waiting:
        status, text, headers = fetch(port, path := waiting.pop())
        seen.add(path)
        assert status == 200, path
        assert "default-src 'none'" in headers["Content-Security-Policy"]
        assert re.findall(r"https?://(?!www\.w3\.org/)|innerHTML|@import|url\(", text) == []
        assert ("fetch(" in text) == (path == "/transport.js")
        named = re.findall(r'(?:src=|href=|from )"(?:\./)?([^"]+)"', text)
        waiting += {f"/{name}" for name in named} - seen - {*waiting}
    assert {"/transport.js", "/page.css"} <= seen


@pytest.mark.parametrize(
    "header",
    [
        {"Host": "elsewhere.invalid"},
        {"Host": "localhost.invalid:PORT"},
        {"Host": "127.0.0.1"},
        {"Origin": "http://elsewhere.invalid"},
        {"Origin": "http://127.0.0.1:PORT.invalid"},
        {"Origin": "http://localhost:1"},
        {"Origin": "null"},
    ],
    ids=str,
)
def test_other_hosts_and_origins_are_refused(port, header):
    header = {name: value.replace("PORT", str(port)) for name, value in header.items()}
    assert fetch(port, **header)[0] == 403
    assert fetch(port, "/ask", '{"ask": "examples"}', **ASK, **header)[0] == 403


def test_localhost_is_the_page_too(port):
    own = {"Host": f"localhost:{port}", "Origin": f"http://localhost:{port}"}
    assert fetch(port, "/ask", '{"ask": "examples"}', **ASK, **own)[0] == 200


def test_a_path_is_never_a_file(port):
    for path in ("/../server.py", "/%2e%2e/server.py", "/page/main.js", f"/{__file__}"):
        assert fetch(port, path)[0] == 404


def test_bad_requests_are_refused(port):
    assert fetch(port, "/ask", "{}", **{"Content-Type": "text/plain"})[0] == 415
    assert fetch(port, "/ask", "{", **ASK)[0] == 400
    assert fetch(port, "/ask", "[" * 10**5, **ASK)[0] == 400
    assert fetch(port, "/ask", "", **ASK, **{"Content-Length": str(10**9)})[0] == 413
    assert "error" in json.loads(fetch(port, "/ask", "[]", **ASK)[1])


def test_bad_arguments_start_no_server(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = cli("explore", "--no-browser", "--port", taken.getsockname()[1])
    assert (outcome.status, outcome.out) == (2, "") and "is in use" in outcome.err
    outcome = cli("explore", "a->b", "--no-browser", "--hidden", "c", "--json")
    assert outcome.status == 2 and "no node 'c'" in outcome.json["error"]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends Ctrl-C as a signal")
def test_a_long_job_is_stopped_and_the_server_goes_on():
    with explorer("1->2->3->4", "--json", "--time-limit", "1") as (process, line):
        port = json.loads(line)["port"]
        assert json.loads(line)["address"] == f"http://127.0.0.1:{port}/"
        opening = ask(port, ask="opening")
        edges = [[a, b] for a in "1234" for b in "1234"]
        endless = {"view": "equations", "show": "cumulants", "order": 4}
        reply = ask(port, ask="algebra", state=opening["state"] | {"edges": edges}, **endless)
        assert re.search("time limit|stopped after", reply["error"])
        assert fetch(port)[0] == 200
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
