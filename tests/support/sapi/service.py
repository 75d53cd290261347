"""The Solver API's routes, over jobs that are held in memory."""

import hashlib
import json
import re
import uuid
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial

import dimod

# Leap keeps this many of an account's problems.
KEPT = 1000
_NO_QUOTA = (
    "Problem not accepted because user has insufficient remaining solver access time in project DEV"
)


class Refusal(Exception):
    def __init__(self, code, message):
        self.code, self.body = code, {"error_code": code, "error_msg": message}


@dataclass
class Accepted:
    """A job that was taken. It is PENDING when submitted, and has its `fate` from then on.

    A fate is one of Leap's statuses, or EXPIRED. `seconds` is the solver's own estimate. A job
    IN_PROGRESS that is asked to cancel has the fate `if_cancelled`, two status requests later.
    """

    id: str
    request: dict
    bqm: dimod.BinaryQuadraticModel
    seconds: float
    fate: str
    answer: dict
    token: str
    error: str = "The solver had an internal error"
    if_cancelled: str = "IN_PROGRESS"
    submitted_on: datetime = field(default_factory=lambda: datetime.now(UTC))
    coming: list = field(default_factory=list)

    @property
    def status(self):
        if self.coming:
            self.fate = self.coming.pop(0)
        if self.fate == "EXPIRED":
            raise Refusal(410, "Problem has expired")
        shared = {key: self.request.get(key) for key in ("type", "solver", "label")}
        failure = {"error_message": self.error} if self.fate == "FAILED" else {}
        when = self.submitted_on.isoformat()
        return {"id": self.id, "status": self.fate, "submitted_on": when, **shared, **failure}

    @property
    def digest(self):
        problem = sorted(self.bqm.linear.items()), sorted(self.bqm.quadratic.items())
        return hashlib.sha256(repr(problem).encode()).hexdigest()


class Service:
    """`fates` gives a fate to the jobs with these numbers, counted from 1. The rest complete.

    Each token is an account, which sees only its own jobs. `quota` is the seconds that all of them
    may take, and `regions` has the Metadata API's endpoint for each region.
    """

    def __init__(self, solvers):
        self.solvers = {solver.name: solver for solver in solvers}
        self.jobs, self.fates, self._uploads = [], {}, {}
        self.quota, self.regions, self._unrelated = float("inf"), {}, []

    def crowd_out(self):
        """Let other work fill the account's history, so that every job so far has expired."""
        last = self.jobs[-1].status
        self._unrelated = [{**last, "id": str(number), "label": "other"} for number in range(KEPT)]
        for job in self.jobs:
            job.fate = "EXPIRED"

    def route(self, method, path, query, token):
        """Return the route's name, the kind of its reply, and a function of the request's body."""
        problems = "poll" if "id" in query else "search"
        routes = [
            ("GET", "regions/", "regions", "regions", self._regions),
            ("GET", "solvers/remote/", "solvers", "solver-definition-list", self._solvers),
            ("GET", "solvers/remote/(.+)", "solvers", "solver-definition", self._solver),
            ("POST", "problems/", "submit", "problems", partial(self._submit, token)),
            ("GET", "problems/", problems, "problems", lambda _: self._list(token, query)),
            ("GET", "problems/([^/]+)/?", "answer", "problem", partial(self._answer, token)),
            ("DELETE", "problems/", "cancel", "problems", partial(self._cancel, token)),
            ("POST", "bqm/multipart", "upload", None, self._start_upload),
            ("PUT", "bqm/multipart/(.+)/part/1", "upload", None, self._upload_part),
            ("GET", "bqm/multipart/(.+)/status", "upload", None, self._upload_status),
            ("POST", "bqm/multipart/(.+)/combine", "upload", None, lambda *_: {}),
        ]
        for verb, pattern, name, kind, reply in routes:
            if verb == method and (found := re.fullmatch(pattern, path)):
                return name, kind, lambda body, f=reply, m=found: f(body, *m.groups())
        raise Refusal(404, "No such route")

    def _regions(self, _body):
        return [{"code": code, "name": code, "endpoint": url} for code, url in self.regions.items()]

    def _solvers(self, _body):
        return [solver.definition for solver in self.solvers.values()]

    def _solver(self, _body, name):
        if name not in self.solvers:
            raise Refusal(404, "No such solver")
        return self.solvers[name].definition

    def _submit(self, token, body):
        return [self._accept(token, request) for request in json.loads(body)]

    def _accept(self, token, request):
        try:
            solver = self.solvers[request["solver"]["name"]]
            solver.check(request)
            bqm, params = solver.read(request, self._uploads), request["params"]
            answer = solver.solve(bqm, params)
        except (KeyError, ValueError) as error:
            return Refusal(400, str(error)).body
        seconds = solver.seconds(bqm, params)
        if seconds + sum(job.seconds for job in self.jobs) > self.quota:
            return Refusal(403, _NO_QUOTA).body
        job = Accepted(str(uuid.uuid4()), request, bqm, seconds, "PENDING", answer, token)
        status, job.fate = job.status, self.fates.get(len(self.jobs) + 1, "COMPLETED")
        self.jobs.append(job)
        return status

    def _list(self, token, query):
        if "id" in query:
            return [self._job(token, each).status for each in query["id"].split(",")]
        own = [job.status for job in self.jobs if job.token == token and job.fate != "EXPIRED"]
        latest = [*reversed(own), *self._unrelated][:KEPT]
        return [each for each in latest if query.get("label", "") in (each["label"] or "")]

    def _answer(self, token, _body, problem_id):
        job = self._job(token, problem_id)
        return {**job.status, **({"answer": job.answer} if job.fate == "COMPLETED" else {})}

    def _cancel(self, token, body):
        return [self._cancel_one(self._job(token, each)) for each in json.loads(body)]

    def _cancel_one(self, job):
        if job.fate == "IN_PROGRESS":
            job.coming = ["IN_PROGRESS", "IN_PROGRESS", job.if_cancelled]
            return Refusal(202, "Attempting to cancel problem in progress.").body
        if job.fate not in ("PENDING", "CANCELLED"):
            return Refusal(409, "Problem cannot be cancelled").body
        job.fate = "CANCELLED"
        return job.status

    def _job(self, token, problem_id):
        for job in self.jobs:
            if (job.id, job.token) == (problem_id, token):
                return job
        raise Refusal(404, "Problem does not exist or apitoken does not have access")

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
