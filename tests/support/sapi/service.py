"""The Solver API's routes, over jobs that are held in memory."""

import hashlib
import json
import re
import uuid
from dataclasses import dataclass

import dimod


class Refusal(Exception):
    def __init__(self, code, message):
        self.code, self.body = code, {"error_code": code, "error_msg": message}


@dataclass
class Accepted:
    """A job that was taken. It is PENDING when submitted, and has its `fate` from then on.

    A fate is one of Leap's statuses, or EXPIRED. `seconds` is the solver's own estimate.
    """

    id: str
    request: dict
    bqm: dimod.BinaryQuadraticModel
    seconds: float
    fate: str
    answer: dict
    error: str = "The solver had an internal error"

    @property
    def status(self):
        if self.fate == "EXPIRED":
            raise Refusal(410, "Problem has expired")
        shared = {key: self.request.get(key) for key in ("type", "solver", "label")}
        failure = {"error_message": self.error} if self.fate == "FAILED" else {}
        when = "2026-01-01T00:00:00Z"
        return {"id": self.id, "status": self.fate, "submitted_on": when, **shared, **failure}

    @property
    def digest(self):
        problem = sorted(self.bqm.linear.items()), sorted(self.bqm.quadratic.items())
        return hashlib.sha256(repr(problem).encode()).hexdigest()


class Service:
    """`fates` gives a fate to the jobs with these numbers, counted from 1. The rest complete."""

    def __init__(self, solvers):
        self.solvers = {solver.name: solver for solver in solvers}
        self.jobs, self.fates, self._uploads = [], {}, {}

    def route(self, method, path, query):
        """Return the route's name, the kind of its reply, and a function of the request's body."""
        problems = "poll" if "id" in query else "search"
        routes = [
            ("GET", "solvers/remote/", "solvers", "solver-definition-list", self._solvers),
            ("GET", "solvers/remote/(.+)", "solvers", "solver-definition", self._solver),
            ("POST", "problems/", "submit", "problems", self._submit),
            ("GET", "problems/", problems, "problems", lambda _: self._list(query)),
            ("GET", "problems/([^/]+)/?", "answer", "problem", self._answer),
            ("DELETE", "problems/", "cancel", "problems", self._cancel),
            ("POST", "bqm/multipart", "upload", None, self._start_upload),
            ("PUT", "bqm/multipart/(.+)/part/1", "upload", None, self._upload_part),
            ("GET", "bqm/multipart/(.+)/status", "upload", None, self._upload_status),
            ("POST", "bqm/multipart/(.+)/combine", "upload", None, lambda *_: {}),
        ]
        for verb, pattern, name, kind, reply in routes:
            if verb == method and (found := re.fullmatch(pattern, path)):
                return name, kind, lambda body, f=reply, m=found: f(body, *m.groups())
        raise Refusal(404, "No such route")

    def _solvers(self, _body):
        return [solver.definition for solver in self.solvers.values()]

    def _solver(self, _body, name):
        if name not in self.solvers:
            raise Refusal(404, "No such solver")
        return self.solvers[name].definition

    def _submit(self, body):
        return [self._accept(request) for request in json.loads(body)]

    def _accept(self, request):
        try:
            solver = self.solvers[request["solver"]["name"]]
            solver.check(request)
            bqm, params = solver.read(request, self._uploads), request["params"]
            answer = solver.solve(bqm, params)
        except (KeyError, ValueError) as error:
            return Refusal(400, str(error)).body
        fate = self.fates.get(len(self.jobs) + 1, "COMPLETED")
        job = Accepted(
            str(uuid.uuid4()), request, bqm, solver.seconds(bqm, params), "PENDING", answer
        )
        status, job.fate = job.status, fate
        self.jobs.append(job)
        return status

    def _list(self, query):
        if "id" in query:
            return [self._job(each).status for each in query["id"].split(",")]
        return [job.status for job in self.jobs if query["label"] in job.request["label"]]

    def _answer(self, _body, problem_id):
        job = self._job(problem_id)
        return {**job.status, **({"answer": job.answer} if job.fate == "COMPLETED" else {})}

    def _cancel(self, body):
        jobs = [self._job(each) for each in json.loads(body)]
        for job in jobs:
            job.fate = "CANCELLED" if job.fate == "PENDING" else job.fate
        late = Refusal(409, "Problem cannot be cancelled").body
        return [job.status if job.fate == "CANCELLED" else late for job in jobs]

    def _job(self, problem_id):
        for job in self.jobs:
            if job.id == problem_id:
                return job
        raise Refusal(404, "No such problem")

    def _start_upload(self, _body):
        upload_id = str(uuid.uuid4())
        self._uploads[upload_id] = {"parts": []}
        return {"id": upload_id}

    def _upload_part(self, body, upload_id):
        part = {"part_number": 1, "checksum": hashlib.md5(body).hexdigest()}
        self._uploads[upload_id] = {"parts": [part], "data": body}
        return {}

    def _upload_status(self, _body, upload_id):
        return {"status": "UPLOAD_IN_PROGRESS", "parts": self._uploads[upload_id]["parts"]}
