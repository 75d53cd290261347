"""Write docs/api.md from the docstrings of the public names."""

import inspect
import re
from pathlib import Path

import qaml_dwave

PAGE = Path(__file__).parents[1] / "docs" / "api.md"
INTRODUCTION = """# API reference

The public names of `qaml_dwave`, written from their docstrings by `scripts/write_api_reference.py`.
[The tutorial](tutorial.md) shows them at work, and [The paper](paper.md) covers `qaml_dwave.paper`.
"""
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
    for block in re.split(r"\n\s*\n", docstring.replace("``", "`")):
        title, _, rest = block.partition("\n")
        if SECTION.match(title):
            block = inspect.cleandoc("\n" + rest)
        else:
            title = ""
        if block.lstrip().startswith(">>>"):
            blocks.append(f"```pycon\n{inspect.cleandoc(chr(10) + block)}\n```")
        elif title in ("Args:", "Attributes:", "Parameters:", "Raises:"):
            items = (" ".join(item.split()) for item in re.split(r"\n(?=\S)", block))
            listed = (re.sub(r"^([\w*, ]+):", r"`\1`:", item) for item in items)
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


def entry(name):
    value = getattr(qaml_dwave, name)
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


def reference():
    def kind(name):
        value = getattr(qaml_dwave, name)
        if not inspect.isclass(value):
            return "Functions"
        return "Errors and warnings" if issubclass(value, Exception) else "Classes"

    groups = {"Functions": [], "Classes": [], "Errors and warnings": []}
    for name in qaml_dwave.__all__:
        groups[kind(name)].append(name)
    index = (
        f"- {title}: " + ", ".join(f"[`{name}`](#{name.lower()})" for name in names)
        for title, names in groups.items()
    )
    entries = (entry(name) for names in groups.values() for name in names)
    return "\n\n".join([INTRODUCTION + "\n" + "\n".join(index), *entries]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
