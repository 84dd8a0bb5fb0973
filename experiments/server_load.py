"""The server under load: python server_load.py MODEL TEXT [--references FILE] [--seconds 60].

Starts a server of its own on loopback. Measures the latency of one sentence while it is idle; then
32 clients send batches, and then single sentences, with bad requests among them. Throughput is set
against `gapsmt translate` on the same lines, after that has started and warmed up. The clients
share the server's cores, so their work counts against it. Exits with 1 if a target is missed.

With the references of the text, it first times completions. `--seconds 0` stops after that.
"""

import argparse
import asyncio
import json
import random
import re
import statistics
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import psutil

import gapsmt
from gapsmt.files.lines import read_lines
from gapsmt.server.limits import BODY_BYTES, TEXT_CHARACTERS

HOST = "127.0.0.1"
CLIENTS = 32
BATCH_LINES = 25
BAD_SHARE = 0.05
ANSWER_SECONDS = 30
MEGABYTE = 1 << 20


class Case(NamedTuple):
    request: bytes
    expected: list[str] | None = None
    """None for a bad request."""


class Server(NamedTuple):
    port: int
    process: psutil.Process

    def megabytes(self) -> float:
        return float(self.process.memory_info().rss / MEGABYTE)

    def cpu_seconds(self) -> float:
        return float(sum(self.process.cpu_times()[:2]))


@dataclass
class Tally:
    outcomes: Counter[str] = field(default_factory=Counter)
    lines: int = 0
    megabytes: list[float] = field(default_factory=list)


class Client:
    """Just enough HTTP, since a library's client would take more time than the server."""

    def __init__(self, port: int) -> None:
        self._port = port
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None

    async def outcome(self, case: Case) -> str:
        try:
            async with asyncio.timeout(ANSWER_SECONDS):
                status, body = await self.ask(case.request)
        except (OSError, asyncio.IncompleteReadError):
            self.close()
            return "UNANSWERED"
        if case.expected is None:
            return "refused" if 400 <= status < 500 else "NOT REFUSED"
        is_right = status == 200 and json.loads(body)["translatedText"] == case.expected
        return "right" if is_right else "WRONG"

    async def ask(self, request: bytes) -> tuple[int, bytes]:
        self._streams = self._streams or await asyncio.open_connection(HOST, self._port)
        reader, writer = self._streams
        writer.write(request)
        head = (await reader.readuntil(b"\r\n\r\n")).lower()
        body = await reader.readexactly(int(re.findall(rb"content-length: (\d+)", head)[0]))
        if b"connection: close" in head:
            self.close()
        return int(head.split()[1]), body

    def close(self) -> None:
        if self._streams:
            self._streams[1].close()
        self._streams = None


def post(body: bytes, *, chunked: bool = False, route: bytes = b"/translate") -> bytes:
    head = b"POST %s HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n" % route
    if chunked:
        return head + b"Transfer-Encoding: chunked\r\n\r\n%x\r\n%s\r\n0\r\n\r\n" % (len(body), body)
    return head + b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


def asking(text: object, target: str = "en") -> bytes:
    return post(json.dumps({"q": text, "source": "fr", "target": target}).encode())


def good_cases(lines: Sequence[str], expected: dict[str, str], size: int) -> list[Case]:
    batches = (lines[at : at + size] for at in range(0, len(lines), size))
    return [Case(asking(batch), [expected[line] for line in batch]) for batch in batches]


def bad_cases() -> list[Case]:
    oversize = b" " * (BODY_BYTES + 1)
    requests = [
        *map(post, [b"", b'{"q": ', b"[]", b'{"q": "\xff"}', b"[" * 5000, oversize]),
        *map(asking, [7, [None], "\ud800", "a\n" * TEXT_CHARACTERS]),
        asking("a", "xx"),
        post(oversize, chunked=True),
        b"not HTTP\r\n\r\n",
    ]
    return [Case(request) for request in requests]


def gapsmt_command(*arguments: str) -> list[str]:
    return [sys.executable, "-m", "gapsmt", *arguments]


@contextmanager
def serving(model: str) -> Iterator[Server]:
    """The languages are only labels, so any model will do."""
    command = gapsmt_command("serve", "--model", model, "--languages", "fr:en", "--port", "0")
    with subprocess.Popen([*command, "--host", HOST], stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr
        try:
            if not (port := re.search(r":(\d+)/", line := process.stderr.readline())):
                sys.exit(line)
            yield Server(int(port[1]), psutil.Process(process.pid))
        finally:
            process.terminate()
            sys.stderr.write(process.stderr.read())


def command_line(model: str, lines: Sequence[str], seconds: float) -> tuple[list[str], float]:
    """What `gapsmt translate` gives, and its lines a second from the second pass on."""
    text, pipe = "".join(f"{line}\n" for line in lines).encode(), subprocess.PIPE
    command = gapsmt_command("translate", "--model", model)
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe) as process,
        ThreadPoolExecutor() as pool,
    ):
        assert process.stdin
        assert process.stdout
        sink, source = process.stdin, process.stdout

        def one_pass() -> list[bytes]:
            pool.submit(lambda: (sink.write(text), sink.flush()))
            return list(islice(source, len(lines)))

        translations = [line.decode().removesuffix("\n") for line in one_pass()]
        start, done = time.perf_counter(), 0
        while (elapsed := time.perf_counter() - start) < seconds:
            done += len(one_pass())
        sink.close()
    return translations, done / elapsed


async def latencies(server: Server, cases: Sequence[Case]) -> list[float]:
    """Each sentence is new to the server, and comes on a new connection."""
    milliseconds = []
    for case in cases:
        await asyncio.sleep(0.01)
        client, start = Client(server.port), time.perf_counter()
        if (outcome := await client.outcome(case)) != "right":
            sys.exit(f"A lone request: {outcome}")
        milliseconds.append(1000 * (time.perf_counter() - start))
        client.close()
    return milliseconds


async def completion_times(server: Server, pairs: Sequence[tuple[str, str]]) -> list[float]:
    """Each reference is cut at five characters drawn at random, and sent as a translator types."""
    client, draw, milliseconds = Client(server.port), random.Random(0), []
    for source, reference in pairs:
        for cut in sorted(draw.choices(range(len(reference) + 1), k=5)):
            fields = {"q": source, "prefix": reference[:cut], "source": "fr", "target": "en"}
            request = post(json.dumps(fields).encode(), route=b"/complete")
            await asyncio.sleep(0.01)
            start = time.perf_counter()
            status, body = await client.ask(request)
            milliseconds.append(1000 * (time.perf_counter() - start))
            if status != 200 or not json.loads(body)["completion"].startswith(reference[:cut]):
                sys.exit(f"A wrong completion of {fields}: {body!r}")
    client.close()
    return milliseconds


def report_completions(model: str, lines: Sequence[str], references: str) -> bool:
    pairs = zip(lines, read_lines(references), strict=False)
    twenty = [pair for pair in pairs if len(pair[0].split()) == 20][:100]
    with serving(model) as server:
        cpu = server.cpu_seconds()
        times = asyncio.run(completion_times(server, twenty))
        cpu_each = 1000 * (server.cpu_seconds() - cpu) / len(times)
    median, slow = statistics.median(times), statistics.quantiles(times, n=100)[-1]
    print(f"{len(times)} completions of 20 words: median {median:.1f} ms, 99% under {slow:.0f} ms")
    print(f"  server's CPU time: {cpu_each:.1f} ms each")
    return median < 15 and slow < 100


async def load(server: Server, cases: Sequence[Case], seconds: float) -> Tally:
    tally, bad, end = Tally(), bad_cases(), time.perf_counter() + seconds

    async def keep_asking(seed: int) -> None:
        client, draw = Client(server.port), random.Random(seed)
        while time.perf_counter() < end:
            case = draw.choice(bad if draw.random() < BAD_SHARE else cases)
            tally.outcomes.update([await client.outcome(case)])
            tally.lines += len(case.expected or ())
        client.close()

    async def watch_memory() -> None:
        for _ in range(6):
            await asyncio.sleep(seconds / 6)
            tally.megabytes.append(server.megabytes())

    await asyncio.gather(watch_memory(), *map(keep_asking, range(CLIENTS)))
    return tally


def report_load(
    name: str, server: Server, cases: Sequence[Case], seconds: float, baseline: float
) -> tuple[bool, float]:
    """Whether all answers were right with memory flat, and the throughput against the baseline."""
    start, cpu = time.perf_counter(), server.cpu_seconds()
    tally = asyncio.run(load(server, cases, seconds))
    rate = tally.lines / (time.perf_counter() - start)
    cpu_per_line = 1000 * (server.cpu_seconds() - cpu) / tally.lines
    print(f"{name}: {rate:.0f} lines/s, {rate / baseline:.0%} of translate's")
    print(f"  answers: {dict(tally.outcomes)}; server's CPU time: {cpu_per_line:.2f} ms a line")
    print("  resident MB at each sixth:", *(f"{each:.0f}" for each in tally.megabytes))
    is_flat = tally.megabytes[-1] <= 1.05 * max(tally.megabytes[:3])
    return is_flat and tally.outcomes.keys() == {"right", "refused"}, rate / baseline


def report_translations(model: str, lines: Sequence[str], seconds: float) -> dict[str, bool]:
    twenty = list(dict.fromkeys(line for line in lines if len(line.split()) == 20))[:100]
    translations, baseline = command_line(model, lines, seconds / 4)
    expected = dict(zip(lines, translations, strict=True))
    print(f"gapsmt translate: {baseline:.0f} lines/s")
    with serving(model) as server:
        times = asyncio.run(latencies(server, good_cases(twenty, expected, 1)))
        median = statistics.median(times)
        print(f"Idle, {len(times)} sentences of 20 words: median {median:.1f} ms")
        batches, singles = (good_cases(lines, expected, size) for size in (BATCH_LINES, 1))
        is_sound, share = report_load("Batches", server, batches, seconds, baseline)
        is_sound &= report_load("Single sentences", server, singles, seconds / 4, baseline)[0]
    return {"answers and memory": is_sound, "throughput": share >= 0.7, "latency": median < 30}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("text", help="source sentences, some of them of 20 words")
    parser.add_argument("--references", help="their translations")
    parser.add_argument("--seconds", type=float, default=60)
    arguments = parser.parse_args()
    model = str(gapsmt.Model.load(arguments.model).path)
    lines, targets = list(islice(read_lines(arguments.text), 2000)), {}
    if arguments.references:
        targets["completion"] = report_completions(model, lines, arguments.references)
    if arguments.seconds:
        targets |= report_translations(model, lines, arguments.seconds)
    if missed := [name for name, is_met in targets.items() if not is_met]:
        sys.exit(f"Missed: {', '.join(missed)}")


if __name__ == "__main__":
    main()
