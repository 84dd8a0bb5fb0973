"""Starting, stopping, and sharing the server."""

import asyncio
import os
import signal
import socket
import threading
import time
from contextlib import ExitStack, closing, suppress

import pytest
from cli.running import error_of, run
from server.serving import LAMP, answer_on, serving
from starlette.exceptions import HTTPException

from gapsmt.server import limits
from gapsmt.server.access import Access
from gapsmt.server.app import App
from gapsmt.server.languages import Languages
from gapsmt.server.pairs import Pair
from gapsmt.server.workers import TURN_WORK, Workers

BODY = b"q=Il+mange+le+pain.&source=fr&target=en"


def stalled(server):
    """A connection whose request the server has begun, and whose body is still to come."""
    connection = server.connect()
    head = b"POST /translate HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n"
    connection.sendall(head % len(BODY))
    assert connection.recv(100).startswith(b"HTTP/1.1 100")
    return connection


def test_a_busy_port(small_model):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        message = error_of("serve", "--model", small_model, "--port", port)
    assert f"Port {port} is in use" in message


def test_models_that_cannot_be_served(small_model, nameless_model):
    assert "--languages fr:en" in error_of("serve", "--model", nameless_model)
    assert "both translate fr to en" in error_of("serve", *("--model", small_model) * 2)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--languages", "fr"], "as in fr:en"),
        (["--glossary", "a", "--glossary", "b"], "one --glossary"),
        (["--api-key", ""], "The API key is empty"),
    ],
)
def test_wrong_flags(small_model, flags, message):
    result = run("serve", "--model", small_model, *flags)
    assert result.exit_code == 2
    assert message in result.stderr


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_request_under_way_outlives_the_signal(small_model, stop):
    with serving("--model", small_model) as server, stalled(server) as connection:
        with server.connect() as idle:
            assert server.ask("GET", "/health").status == 200
            os.kill(server.process.pid, stop)
            assert idle.recv(1) == b""
        connection.sendall(BODY)
        assert answer_on(connection).body == {"translatedText": "He eats the bread."}
        server.process.wait(60)


def test_stalled_clients_hold_up_nobody_until_they_are_too_many(server):
    with ExitStack() as stack:
        for _ in range(limits.OPEN_REQUESTS - 1):
            stack.enter_context(stalled(server))
        assert server.translate(LAMP)
        stack.enter_context(stalled(server))
        assert server.post("/translate").status == 429
        assert server.ask("GET", "/health").status == 200
    for _ in range(100):
        if (status := server.post("/translate").status) != 429:
            break
        time.sleep(0.05)
    assert status == 400


def test_endless_headers_are_cut_off(server):
    with server.connect() as connection:
        with suppress(ConnectionError):
            connection.sendall(b"GET / HTTP/1.1\r\nA: " + b"a" * (limits.HEAD_BYTES + 1))
        assert answer_on(connection).status == 400


def test_a_body_that_never_comes(small_model, monkeypatch):
    monkeypatch.setattr(limits, "BODY_SECONDS", 0)
    app, sent = App(Languages([Pair.open(small_model)]), Workers(0), Access()), asyncio.Queue()
    scope = {"type": "http", "method": "POST", "path": "/translate", "headers": []}
    asyncio.run(app(scope, asyncio.Queue().get, sent.put))
    assert sent.get_nowait()["status"] == 408


class Gate:
    """A search that waits at the line "wait…", and fails at the line "fail"."""

    def __init__(self):
        self.opened, self.batches = threading.Event(), []

    def __call__(self, lines):
        self.batches.append([line[:4] for line in lines])
        if "wait" in self.batches[-1]:
            assert self.opened.wait(60)
        if "fail" in lines:
            raise ValueError
        return [line[:4].upper() for line in lines]


def behind_a_slow_request(threads, scenario):
    """Run `scenario` while a request of three turns is stuck in its first."""

    async def main():
        slow = asyncio.create_task(workers.run(gate, ["wait" * TURN_WORK] * 3))
        await asyncio.sleep(0)
        result = await asyncio.wait_for(scenario(lambda line: workers.run(gate, [line]), gate), 30)
        gate.opened.set()
        assert await slow == ["WAIT"] * 3
        return result

    gate = Gate()
    with closing(Workers(threads)) as workers:
        return asyncio.run(main()), gate.batches


def test_a_slow_request_holds_one_thread():
    assert behind_a_slow_request(2, lambda ask, _: ask("a"))[0] == ["A"]


def test_short_requests_share_a_turn_and_fail_alone():
    async def scenario(ask, gate):
        answers = asyncio.gather(*map(ask, ["a", "fail", "b"]), return_exceptions=True)
        await asyncio.sleep(0)
        gate.opened.set()
        return await answers

    (first, failure, last), batches = behind_a_slow_request(1, scenario)
    assert (first, type(failure), last) == (["A"], ValueError, ["B"])
    assert batches[:2] == [["wait"], ["a", "fail", "b"]]


def test_queued_work_is_limited(monkeypatch):
    async def scenario(ask, _):
        with pytest.raises(HTTPException, match="429"):
            await ask("a" * TURN_WORK)
        return [await ask("a" * (TURN_WORK // 2)) for _ in range(3)]

    monkeypatch.setattr(limits, "QUEUED_WORK", 13 * TURN_WORK)
    assert behind_a_slow_request(2, scenario)[0] == [["AAAA"]] * 3
