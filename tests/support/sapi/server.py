"""The HTTP side of the stand-in, and the faults that a test can ask of it."""

import contextlib
import json
import threading
import zlib
from collections import Counter
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlsplit

from tests.support.sapi.service import Refusal, Service

TOKEN = "STANDIN-7f3a9c5e1b2d4086"
OTHER_TOKEN = "STANDIN-of-another-account"


@dataclass
class _Fault:
    route: str
    action: object
    first: int
    last: float


class StandIn(Service):
    """Serves on a free port of 127.0.0.1 while it is entered. `requests` counts them by route."""

    def __init__(self, *solvers):
        super().__init__(solvers)
        self.requests, self._faults, self._errors = Counter(), [], []
        self._lock, self._closing = threading.Lock(), threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.stand_in = self
        self.url = f"http://127.0.0.1:{self._server.server_port}/sapi"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()
        if self._errors:
            raise self._errors[0]

    @property
    def environment(self):
        return {
            "DWAVE_API_ENDPOINT": self.url,
            "DWAVE_METADATA_API_ENDPOINT": self.url,
            "DWAVE_API_TOKEN": TOKEN,
        }

    @property
    def configuration(self):
        return (
            f"[test]\nendpoint = {self.url}\nmetadata_api_endpoint = {self.url}\ntoken = {TOKEN}\n"
        )

    def fail(self, route, action, after=0, times=float("inf")):
        """Spoil requests to a route, once `after` more have been served.

        `action` is an HTTP status; "silence" or "cut", to leave the request unserved; "lose reply",
        to serve it and then cut the connection; or a function to call before it is served.
        """
        first = self.requests[route] + after + 1
        self._faults.append(_Fault(route, action, first, first + times - 1))

    def recover(self):
        self._faults.clear()

    def serve(self, method, target, token, body):
        """Return the status, kind and content of the reply, or None to give no reply."""
        parts = urlsplit(target)
        try:
            path, query = unquote(parts.path).removeprefix("/sapi/"), dict(parse_qsl(parts.query))
            route, kind, reply = self.route(method, path, query, token)
            actions = self._actions(route)
            if "silence" in actions:
                self._closing.wait()
            if "silence" in actions or "cut" in actions:
                return None
            # Echoing the token shows whether the product would pass it on.
            is_stranger = token not in (TOKEN, OTHER_TOKEN) and route != "regions"
            for code in [401] * is_stranger + [each for each in actions if type(each) is int]:
                raise Refusal(code, f"Not for {token}")
            for action in filter(callable, actions):
                action()
            with self._lock:
                content = reply(body)
        except Refusal as refusal:
            return refusal.code, None, refusal.body
        except Exception as error:
            # The client would take this for a dropped connection, try again, and hide the cause.
            self._errors.append(error)
            raise
        if route == "poll" and all(
            each["status"] in ("PENDING", "IN_PROGRESS") for each in content
        ):
            self._closing.wait(0.05)
        attempting = route == "cancel" and any(each.get("error_code") == 202 for each in content)
        return None if "lose reply" in actions else (202 if attempting else 200, kind, content)

    def _actions(self, route):
        with self._lock:
            self.requests[route] += 1
            count = self.requests[route]
        return [f.action for f in self._faults if f.route == route and f.first <= count <= f.last]


class _Handler(BaseHTTPRequestHandler):
    def handle_request(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if self.headers.get("Content-Encoding") == "deflate":
            body = zlib.decompress(body)
        token = self.headers.get("X-Auth-Token")
        if reply := self.server.stand_in.serve(self.command, self.path, token, body):
            # The client may have been killed meanwhile.
            with contextlib.suppress(ConnectionError):
                self._send(*reply)

    do_GET = do_POST = do_PUT = do_DELETE = handle_request

    def _send(self, code, kind, content):
        data = json.dumps(content).encode()
        media = f"application/vnd.dwave.sapi.{kind}+json; version=3.0.0"
        if kind == "regions":
            media = "application/vnd.dwave.metadata.regions+json; version=1.0.0"
        self.send_response(code)
        self.send_header("Content-Type", media if kind else "application/json")
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, *_):
        pass
