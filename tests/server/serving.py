"""Starting a real server for a test, and talking to it."""

import http.client
import json
import re
import socket
from contextlib import closing, contextmanager
from typing import NamedTuple

from cli.running import interruptible

LAMP = "Pierre n'éteint pas la lampe."
FR_EN = {"source": "fr", "target": "en"}
BREAD, EATS = "Il mange le pain.", "He eats the bread."
MULTIPART = {"Content-Type": "multipart/form-data; boundary=x"}
KEY = "clé secrète"
IN_CORPUS = "<img/src=x/onerror=window.hacked=1>"
IN_GLOSSARY = "<script>window.hacked=1</script>"


class Answer(NamedTuple):
    status: int
    body: object
    headers: object


class Server(NamedTuple):
    process: object
    port: int

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}/"

    def ask(self, method, path, body=None, headers=None):
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            connection.request(method, path, body, headers or {})
            return answer_of(connection.getresponse())

    def post(self, path, **fields):
        return self.ask("POST", path, json.dumps(fields), {"Content-Type": "application/json"})

    def upload(self, path, name, data, headers=None, **fields):
        body = multipart(**FR_EN | fields).removesuffix(b"--x--\r\n")
        head = f'--x\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'
        body += head.encode() + data + b"\r\n--x--\r\n"
        return self.ask("POST", path, body, MULTIPART | (headers or {}))

    def translate(self, q, **fields):
        answer = self.post("/translate", q=q, **FR_EN | fields)
        assert answer.status == 200, answer.body
        return answer.body

    def connect(self):
        return socket.create_connection(("127.0.0.1", self.port), timeout=60)


def multipart(**fields):
    part = '--x\r\nContent-Disposition: form-data; name="{}"\r\n\r\n{}\r\n'
    return ("".join(part.format(*field) for field in fields.items()) + "--x--\r\n").encode()


def answer_of(response):
    body = response.read()
    is_json = body and response.headers["Content-Type"] == "application/json"
    return Answer(response.status, json.loads(body) if is_json else body, response.headers)


def answer_on(connection):
    response = http.client.HTTPResponse(connection)
    response.begin()
    return answer_of(response)


@contextmanager
def serving(*arguments, **options):
    """The server must also end well, having logged nothing."""
    with interruptible("serve", "--port", 0, *arguments, **options) as process:
        try:
            lines = []
            while not (found := re.search(r"http://127\.0\.0\.1:(\d+)/", "".join(lines))):
                lines.append(process.stderr.readline())
                assert lines[-1], lines
            yield Server(process, int(found[1]))
            process.terminate()
            assert (process.wait(60), process.stderr.read()) == (0, "Stopped.\n")
        finally:
            process.kill()
