"""Filling a template. Every value is escaped, unless it is `Markup` that this package made."""

import base64
import hashlib
from importlib import resources

import jinja2
from markupsafe import Markup

from qaml_dwave.report.html.provenance import Invocation, versions
from qaml_dwave.report.wording import counted, percent, visible


def templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_as_text,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(counted=counted, percent=percent, thousands="{:,}".format)
    return environment


def render(template: str, invocation: Invocation, **content: object) -> str:
    script = _static("chains.js")
    return (
        templates()
        .get_template(template)
        .render(
            stylesheet=_static("report.css"),
            script=script,
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
            invocation=invocation,
            versions=versions(),
            **content,
        )
    )


def _static(name: str) -> Markup:
    return Markup((resources.files(__package__) / "static" / name).read_text(encoding="utf-8"))


def _as_text(value: object) -> str:
    if isinstance(value, Markup):
        return value
    return "-" if value is None else visible(str(value))
