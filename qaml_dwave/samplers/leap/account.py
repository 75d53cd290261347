"""The user's Leap account, as Ocean's configuration describes it."""

import contextlib
import hashlib
import time
from collections.abc import Callable, Mapping
from typing import Any, TypeVar
from urllib.parse import urlsplit

from dwave.cloud import api
from dwave.cloud.client import Client
from dwave.cloud.config import load_config
from dwave.cloud.config.constants import DEFAULT_METADATA_API_ENDPOINT, DEFAULT_REGION
from dwave.cloud.config.exceptions import ConfigFileError
from dwave.cloud.config.models import load_config_v1
from dwave.cloud.exceptions import SolverNotFoundError
from dwave.cloud.regions import get_regions, resolve_endpoints
from pydantic import ValidationError

from qaml_dwave.errors import InputError, SamplerError, did_you_mean
from qaml_dwave.samplers.leap import requesting
from qaml_dwave.samplers.leap.errors import LeapError
from qaml_dwave.samplers.options import DEFAULT_JOB_TIMEOUT, LOCAL_NAMES, VIRTUAL_NAMES

T = TypeVar("T")

_REQUEST_SECONDS = 30.0
_SHORTEST_REQUEST_SECONDS = 5.0
_WORKING_SECONDS = 5.0
_USUAL_PLACE = DEFAULT_REGION, DEFAULT_METADATA_API_ENDPOINT
_PLACEHOLDER = "YOUR-LEAP-TOKEN"
_NO_TOKEN = (
    "No Leap token is set up. Run `dwave auth login`, then `dwave config create --auto-token`. Or "
    "copy your token from https://cloud.dwavesys.com/leap/ into DWAVE_API_TOKEN or a dwave.conf "
    "(see dwave.conf.example). These samplers need no account: "
    f"{', '.join(LOCAL_NAMES + VIRTUAL_NAMES)}."
)
# Unless the user says otherwise. Retrying is done here, where it has a deadline, and without the
# pause Ocean polls a failing server as fast as it can.
_DEFAULTS = {"http_retry_total": 2, "http_retry_read": 0, "poll_wait_time": 5, "poll_pause": 0.1}
# Ocean's cache would hide a changed working graph or a revoked token for up to an hour.
_FORCED = {"cache_enabled": False, "cache_home": "off"}


class Account:
    """A Leap account. Its token reaches no message or file, and every request has a deadline."""

    def __init__(self, profile: str | None = None, job_timeout: float | None = None) -> None:
        settings = _read_settings(profile)
        self._token: str = settings["token"]
        config = _validated(settings)
        self.job_seconds: float = job_timeout or config.polling_timeout or DEFAULT_JOB_TIMEOUT
        self.solver_filter: Mapping[str, Any] = config.solver
        usual = min(_REQUEST_SECONDS, max(_SHORTEST_REQUEST_SECONDS, self.job_seconds))
        timeout = (config.request_timeout if "request_timeout" in settings else None) or usual
        self.request_seconds: float = max(timeout) if isinstance(timeout, tuple) else timeout
        config.request_timeout = timeout
        # Ocean's loader fills in a default for this, which would then override the region.
        config.leap_api_endpoint = settings.get("leap_api_endpoint")
        endpoint = self._endpoint_of(config)
        self._settings = settings | {
            "request_timeout": timeout,
            "region": None,
            "endpoint": endpoint,
        }

    @property
    def endpoint(self) -> str:
        """The server's address, without any password in it."""
        parts = urlsplit(str(self._settings["endpoint"]))
        address = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path.rstrip('/')}"
        return self.quoted(address)

    def client_settings(self, **more: Any) -> dict[str, Any]:
        """Return the keywords that open one of Ocean's samplers on this account."""
        return {**self._settings, "config_file": False, **more}

    def mark(self, salt: str) -> str:
        """Return 32 bits of a salted hash: it tells two tokens apart, and reveals neither."""
        return hashlib.sha256(f"{salt} {self._token}".encode()).hexdigest()[:8]

    def quoted(self, said: object) -> str:
        return requesting.quoted(said, self._token)

    def attempt(self, doing: str, call: Callable[[], T]) -> T:
        """Call Ocean once, or raise `LeapError`. `doing` completes "Leap could not ..."."""
        try:
            # A silent server meets Ocean's timeout first. A call also has its own work to do.
            return requesting.within(2 * self.request_seconds + _WORKING_SECONDS, call)
        except Exception as error:
            failure = requesting.explained(error, doing, self._token)
        # Raised out here so that no traceback shows Ocean's error, which may hold the token.
        raise failure

    def ask(self, doing: str, call: Callable[[], T]) -> T:
        """Like `attempt`, for a request that is safe to repeat."""
        for pause in requesting.PAUSES:
            try:
                return self.attempt(doing, call)
            except LeapError as error:
                if not requesting.is_passing(error):
                    raise
            time.sleep(pause)
        return self.attempt(doing, call)

    def ask_problems(self, doing: str, call: Callable[[api.Problems], T]) -> T:
        """Ask about submitted jobs. This needs no solver, so it works when one has gone."""

        def connected() -> T:
            with api.Problems.from_config(load_config_v1(self._settings)) as problems:
                return call(problems)

        return self.ask(doing, connected)

    def solvers(self, filters: Mapping[str, Any]) -> list[Any]:
        """Return Ocean's solvers that pass the filters, the offline ones too."""

        def listed() -> list[Any]:
            with Client(**self._settings) as client, contextlib.suppress(SolverNotFoundError):
                return list(client.get_solvers(**{**filters, "online": _EITHER}))
            return []

        return self.ask(f"list the solvers at {self.endpoint}", listed)

    def _endpoint_of(self, config: Any) -> str:
        region = config.region or DEFAULT_REGION
        is_usual = (region, config.metadata_api_endpoint) == _USUAL_PLACE
        if config.endpoint or config.leap_api_endpoint or is_usual:
            endpoint = str(resolve_endpoints(config).endpoint)
        else:
            endpoint = self._endpoint_in(region, config)
        if not endpoint.startswith(("https://", "http://")):
            raise InputError(
                "The Leap endpoint must start with https://. Correct it in dwave.conf."
            )
        return endpoint

    def _endpoint_in(self, region: str, config: Any) -> str:
        """Look a region up. If that fails, Ocean would turn to its default one with no word."""
        try:
            listed = self.attempt("list its regions", lambda: get_regions(config, no_cache=True))
        except LeapError:
            raise SamplerError(
                f"The Leap region {region} could not be looked up. Try again, or set `endpoint` "
                "in dwave.conf."
            ) from None
        endpoints = {each.code: str(each.solver_api_endpoint) for each in listed}
        if region not in endpoints:
            raise InputError(
                f"Leap has no region {region!r}.{did_you_mean(region, endpoints)} Set one of "
                f"{', '.join(endpoints)} in dwave.conf or DWAVE_API_REGION."
            )
        return endpoints[region]


class _Either:
    """Equal to anything: Ocean has no other way to switch off its filter on being online."""

    def __eq__(self, other: object) -> bool:
        return True


_EITHER = _Either()


def _read_settings(profile: str | None) -> dict[str, Any]:
    try:
        given = load_config(profile=profile)
    except (ConfigFileError, ValueError) as error:
        # Only these messages are known to quote no line of the file.
        named = isinstance(error, ConfigFileError) or "profile" in str(error)
        reason = error if named else "It is not UTF-8 text"
        raise InputError(
            f"The Leap configuration cannot be used. {reason}. Check dwave.conf."
        ) from None
    except Exception:
        raise InputError("dwave.conf has a value that cannot be read. Write % as %%.") from None
    settings = {
        key: value for key, value in given.items() if value and key not in ("profile", "client")
    }
    token = settings.get("token", "").strip()
    if token in ("", _PLACEHOLDER):
        raise SamplerError(_NO_TOKEN)
    if not (token.isascii() and token.isprintable()) or " " in token:
        raise InputError("The Leap token has a space or a stray character in it. Copy it again.")
    return {**_DEFAULTS, **settings, "token": token, **_FORCED}


def _validated(settings: Mapping[str, Any]) -> Any:
    try:
        return load_config_v1(dict(settings))
    except ValidationError as error:
        setting = error.errors()[0]["loc"][0]
        raise InputError(f"dwave.conf: the value of {setting} is not valid. Correct it.") from None
    except (ValueError, SyntaxError):
        raise InputError(
            "dwave.conf: a timeout or a certificate is not valid. Correct it."
        ) from None
