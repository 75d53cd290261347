"""Write docs/api.md and docs/paper-api.md from the docstrings of the public names."""

import inspect
import re
from pathlib import Path
from textwrap import indent

import qaml_dwave
from qaml_dwave import paper

DOCS = Path(__file__).parents[1] / "docs"
PAGES = {
    "api.md": (
        qaml_dwave,
        "API reference",
        "[The tutorial](tutorial.md) shows them at work. `qaml_dwave.paper` has "
        "[its own page](paper-api.md).",
    ),
    "paper-api.md": (
        paper,
        "API reference for the paper's method",
        "[The paper](paper.md) maps them to its sections.",
    ),
}
NUMPY_SECTION = re.compile(r"^(\w+)\n-{4,}\n((?:.+\n?)+)", re.MULTILINE)
SECTION = re.compile(r"^(Args|Attributes|Parameters|Returns|Raises|Examples):$")


def signature(name, member):
    """Return a call as a user writes it, without annotations."""
    try:
        parameters = list(inspect.signature(member).parameters.values())
    except ValueError:
        return name
    plain = [
        each.replace(annotation=each.empty)
        for each in parameters
        if each.name not in ("self", "cls")
    ]
    return name + re.sub(r"<function (\w+) at \w+>", r"\1", str(inspect.Signature(plain)))


def markdown(docstring):
    """Return a docstring with its sections as lists and its examples as code."""
    blocks = []
    # The estimators keep scikit-learn's style.
    docstring = NUMPY_SECTION.sub(
        lambda found: f"{found[1]}:\n{indent(found[2], '    ')}", docstring
    )
    for block in re.split(r"\n\s*\n", docstring.replace("``", "`")):
        title, _, rest = block.partition("\n")
        if SECTION.match(title):
            block = inspect.cleandoc("\n" + rest)
        else:
            title = ""
        if block.lstrip().startswith(">>>"):
            blocks.append(f"```pycon\n{inspect.cleandoc(chr(10) + block)}\n```")
        elif title in ("Args:", "Attributes:", "Parameters:", "Raises:"):
            typed = re.sub(r"^(\w+) : (.+)", r"\1: (\2)", block, flags=re.MULTILINE)
            items = (" ".join(item.split()) for item in re.split(r"\n(?=\S)", typed))
            listed = (re.sub(r"^([\w*, ]+?) ?:", r"`\1`:", item) for item in items)
            blocks.append(f"**{title}**\n\n" + "\n".join(f"- {item}" for item in listed))
        else:
            blocks.append(f"**{title}** {block}" if title else block)
    return "\n\n".join(blocks)


def members(kind):
    """Yield the documented public methods and properties that this package defines."""
    seen = set()
    for owner in kind.__mro__:
        for name, member in vars(owner).items() if "qaml_dwave" in owner.__module__ else ():
            inner = getattr(member, "fget", None) or getattr(member, "func", None) or member
            inner = getattr(inner, "__func__", inner)
            is_ours = inspect.isfunction(inner) and "qaml_dwave" in inner.__module__
            if is_ours and inner.__doc__ and not name.startswith("_") and name not in seen:
                seen.add(name)
                is_call = inspect.isfunction(member) or isinstance(member, classmethod)
                yield (signature(name, inner) if is_call else name), inspect.getdoc(inner)


def entry(module, name):
    value = getattr(module, name)
    parts = [f"## {name}"]
    # A class that only the package builds has no signature worth showing.
    if not inspect.isclass(value) or f"{name}(" in value.__doc__ or "Args:" in value.__doc__:
        parts.append(f"`{signature(name, value)}`")
    if inspect.isclass(value) and issubclass(value, Exception):
        parts.append(f"A kind of {' and '.join(f'`{b.__name__}`' for b in value.__bases__)}.")
    parts.append(markdown(inspect.getdoc(value)))
    if inspect.isclass(value) and name != "Problem":
        parts += (f"### `{name}.{call}`\n\n{markdown(doc)}" for call, doc in members(value))
    return "\n\n".join(parts)


def reference(page):
    module, title, see_also = PAGES[page]
    introduction = (
        f"<!-- fmt:off -->\n# {title}\n\n"
        f"The public names of `{module.__name__}`, written from their docstrings by\n"
        f"`scripts/write_api_reference.py`. {see_also}\n"
    )

    def kind(name):
        value = getattr(module, name)
        if not inspect.isclass(value):
            return "Functions"
        return "Errors and warnings" if issubclass(value, Exception) else "Classes"

    groups = {"Functions": [], "Classes": [], "Errors and warnings": []}
    for name in module.__all__:
        groups[kind(name)].append(name)
    index = (
        f"- {group}: " + ", ".join(f"[`{name}`](#{name.lower()})" for name in names)
        for group, names in groups.items()
        if names
    )
    entries = (entry(module, name) for names in groups.values() for name in names)
    return "\n\n".join([introduction + "\n" + "\n".join(index), *entries]) + "\n"


if __name__ == "__main__":
    for page in PAGES:
        (DOCS / page).write_text(reference(page), encoding="utf-8")
