"""Two Python values compared by their own equality, with NaN equal to NaN and arrays by content."""

import copy
from collections import OrderedDict, deque
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from enum import Enum
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from qaml_dwave.files import limits
from qaml_dwave.programs.comparing.classes import (
    are_alike,
    class_name,
    compared_attributes,
    equality_owner,
)
from qaml_dwave.programs.comparing.contents import ATOMS
from qaml_dwave.programs.comparing.snapshots import Items
from qaml_dwave.programs.comparing.tolerance import Gauge

# Members that no hash finds, such as those holding NaN, are paired by trying each against each.
_MOST_PAIRED = 300


class Incomparable(Exception):
    """Two values have no equality to go by. The message names their class, and says why."""


class Mismatch(NamedTuple):
    """The first parts of two values that differ, and the indexing that reaches them."""

    place: str
    spec: Any
    impl: Any


class Remark(str):
    """Words that stand in a mismatch for a value, such as its length."""

    def __repr__(self) -> str:
        return str(self)


Parts = Iterable[tuple[str, Any, Any]]
_NOTHING = Remark("nothing")


def mismatch(spec: Any, impl: Any, gauge: Gauge | None = None) -> Mismatch | None:
    """Return where two snapshots' values differ, if they do. Raise `Incomparable` if unknown.

    A `gauge` judges unequal numbers, except in keys, labels, sets and classes with their own `==`.

    >>> mismatch({"v": [float("nan"), 17]}, {"v": [float("nan"), "17"]})
    Mismatch(place="['v'][1]", spec=17, impl='17')
    """
    if spec is impl:
        return None
    if type(spec) in ATOMS and type(impl) in ATOMS:
        found = _unless(spec == impl or (spec != spec and impl != impl), spec, impl)
    else:
        found = _comparer(spec, impl, gauge)(spec, impl)
    return None if found and gauge and gauge.admits(spec, impl) else found


def _comparer(spec: Any, impl: Any, gauge: Gauge | None) -> Callable[[Any, Any], Mismatch | None]:
    owners = {equality_owner(spec), equality_owner(impl)}
    if isinstance(spec, Enum) and isinstance(impl, Enum) and type(spec) is not type(impl):
        return _members
    if _is_pandas(spec) or _is_pandas(impl):
        return partial(_frames, gauge=gauge)
    if _is_array(spec) or _is_array(impl):
        return partial(_arrays, gauge=gauge)
    has_items = isinstance(spec, Items) or isinstance(impl, Items)
    if owners in ({list}, {tuple}, {deque}) or (has_items and owners == {list, tuple}):
        return partial(_sequences, gauge=gauge)
    if owners <= {dict, OrderedDict}:
        return partial(_mappings, gauge=gauge)
    if owners <= {set, frozenset}:
        return _sets
    return partial(_objects, gauge=gauge)


def _unless(equal: object, spec: Any, impl: Any) -> Mismatch | None:
    return None if equal else Mismatch("", spec, impl)


def _first(parts: Parts, gauge: Gauge | None) -> Mismatch | None:
    """A part that differs settles it, even after one that cannot be compared.

    A lenient gauge is still shown the later parts, since one of them may differ most.
    """
    first, refusal = None, None
    for place, spec, impl in parts:
        try:
            if found := mismatch(spec, impl, gauge):
                first = first or found._replace(place=place + found.place)
        except Incomparable as error:
            refusal = refusal or error
        if first and not (gauge and gauge.is_lenient):
            break
    if refusal and not first:
        raise refusal
    return first


def _sequences(spec: Sequence[Any], impl: Sequence[Any], gauge: Gauge | None) -> Mismatch | None:
    if any(isinstance(each, Items) and each.is_cut for each in (spec, impl)):
        spec, impl = spec[: limits.ITERATOR_ITEMS + 1], impl[: limits.ITERATOR_ITEMS + 1]
    if len(spec) != len(impl):
        if max(len(spec), len(impl)) <= limits.SHOWN_ITEMS:
            return Mismatch("", spec, impl)
        return Mismatch("", *(Remark(f"{len(each):,} items") for each in (spec, impl)))
    pairs = enumerate(zip(spec, impl, strict=True))
    return _first(((f"[{index}]", a, b) for index, (a, b) in pairs if a is not b), gauge)


def _mappings(spec: dict[Any, Any], impl: dict[Any, Any], gauge: Gauge | None) -> Mismatch | None:
    if isinstance(spec, OrderedDict) and isinstance(impl, OrderedDict):
        if _sequences(list(spec), list(impl), None):
            return Mismatch("", spec, impl)
        return _unless(not _sequences(list(spec.values()), list(impl.values()), gauge), spec, impl)
    ours = [item for item in spec.items() if item[0] not in impl]
    theirs = [item for item in impl.items() if item[0] not in spec]
    if not _pair_off(ours, theirs):
        if ours:
            return Mismatch(f"[{ours[0][0]!r}]", ours[0][1], _NOTHING)
        return Mismatch(f"[{theirs[0][0]!r}]", _NOTHING, theirs[0][1])
    return _first(((f"[{key!r}]", spec[key], impl[key]) for key in spec if key in impl), gauge)


def _sets(spec: set[Any], impl: set[Any]) -> Mismatch | None:
    ours, theirs = list(spec - impl), list(impl - spec)
    if _pair_off(ours, theirs):
        return None
    if max(len(spec), len(impl)) <= limits.SHOWN_ITEMS:
        return Mismatch("", spec, impl)
    said = (Remark("present"), Remark("absent"))
    return Mismatch(f" member {min(map(repr, ours or theirs))}", *(said if ours else said[::-1]))


def _pair_off(ours: list[Any], theirs: list[Any]) -> bool:
    """Remove the equal pairs from both lists, and return whether that empties them."""
    if len(ours) != len(theirs):
        return False
    for own in ours[:_MOST_PAIRED]:
        twin = next((at for at, other in enumerate(theirs) if not mismatch(own, other)), None)
        if twin is None:
            return False
        del ours[0], theirs[twin]
    if ours:
        raise Incomparable(f"over {_MOST_PAIRED} members or keys are equal but hash differently")
    return True


def _members(spec: Enum, impl: Enum) -> Mismatch | None:
    if are_alike(spec, impl):
        # A combination of flags, or none of them, may have no name.
        return _unless((spec.name or spec.value) == (impl.name or impl.value), spec, impl)
    return _objects(spec, impl, None)


def _is_array(value: Any) -> bool:
    """A subclass that has units compares itself."""
    is_sparse = type(value).__module__.startswith("scipy.sparse") and hasattr(value, "toarray")
    return is_sparse or (
        isinstance(value, np.ndarray) and equality_owner(value).__module__.startswith("numpy")
    )


def _arrays(spec: Any, impl: Any, gauge: Gauge | None) -> Mismatch | None:
    spec, impl = (each.toarray() if hasattr(each, "toarray") else each for each in (spec, impl))
    if not (isinstance(spec, np.ndarray) and isinstance(impl, np.ndarray)):
        return _array_and_other(spec, impl, gauge)
    if spec.shape != impl.shape:
        return Mismatch(".shape", spec.shape, impl.shape)
    kinds = {spec.dtype.kind, impl.dtype.kind}
    if spec.dtype.names != impl.dtype.names:
        return Mismatch(".dtype.names", spec.dtype.names, impl.dtype.names)
    if spec.dtype.names:
        return _first(((f"[{name!r}]", spec[name], impl[name]) for name in spec.dtype.names), gauge)
    if any(isinstance(each, np.ma.MaskedArray) for each in (spec, impl)):
        return mismatch(spec.tolist(), impl.tolist(), gauge)
    spec, impl = np.asarray(spec), np.asarray(impl)
    if len(kinds) == 1 and kinds <= set("biufmMSU"):
        unequal = (spec != impl) & ((spec == spec) | (impl == impl))
        if gauge and kinds <= set("iuf"):
            unequal = gauge.refuses(spec, impl, unequal)
        places = np.argwhere(unequal)[:1].tolist()
        return next((Mismatch(str(at) if at else "", spec[*at], impl[*at]) for at in places), None)
    # Between kinds NumPy rounds large integers, and `tolist` turns some times into integers.
    if kinds & set("mM") and kinds & set("biuf"):
        return Mismatch(".dtype", Remark(spec.dtype), Remark(impl.dtype))
    return mismatch(spec.tolist(), impl.tolist(), gauge)


def _array_and_other(spec: Any, impl: Any, gauge: Gauge | None) -> Mismatch | None:
    array, other = (spec, impl) if isinstance(spec, np.ndarray) else (impl, spec)
    if not array.ndim:
        plain = array[()]
        if not isinstance(plain, np.ndarray):
            return mismatch(plain, impl, gauge) if array is spec else mismatch(spec, plain, gauge)
    elif isinstance(other, list | tuple):
        rows = list(np.asarray(array) if isinstance(array, np.matrix) else array)
        return _sequences(rows, other, gauge) if array is spec else _sequences(other, rows, gauge)
    elif equality_owner(other).__module__ not in ("builtins", "numpy"):
        return _objects(spec, impl, gauge)
    return Mismatch("", spec, impl)


def _is_pandas(value: Any) -> bool:
    packages = (each.__module__.partition(".")[0] for each in type(value).__mro__)
    return "pandas" in packages and getattr(value, "ndim", 0) > 0


def _frames(spec: Any, impl: Any, gauge: Gauge | None) -> Mismatch | None:
    """Labels are content too. Types are not: a column of 1 equals a column of 1.0."""
    labelled = [_is_pandas(each) and hasattr(each, "axes") for each in (spec, impl)]
    if not (_is_pandas(spec) and _is_pandas(impl)) or labelled[0] != labelled[1]:
        return Mismatch("", *(Remark(f"a {type(each).__name__}") for each in (spec, impl)))
    if spec.shape != impl.shape:
        return Mismatch(".shape", spec.shape, impl.shape)
    if not labelled[0]:
        plain = all(isinstance(e.dtype, np.dtype) and e.dtype.kind in "biuf" for e in (spec, impl))
        ours, theirs = (each.to_numpy() if plain else list(each) for each in (spec, impl))
        return mismatch(ours, theirs, gauge)
    labels = [(".index", spec.index, impl.index)]
    if spec.ndim == 1:
        return _first(labels, None) or _first([(".values", _column(spec), _column(impl))], gauge)
    labels.append((".columns", spec.columns, impl.columns))
    columns = (
        (f"[{name!r}].values", _column(spec.iloc[:, at]), _column(impl.iloc[:, at]))
        for at, name in enumerate(spec.columns)
    )
    return _first(labels, None) or _first(columns, gauge)


def _column(series: Any) -> Any:
    plain = isinstance(series.dtype, np.dtype) and series.dtype.kind in "biuf"
    return series.to_numpy() if plain else series.tolist()


def _objects(spec: Any, impl: Any, gauge: Gauge | None) -> Mismatch | None:
    if isinstance(spec, type) and isinstance(impl, type):
        return _unless(class_name(spec) == class_name(impl), spec, impl)
    if isinstance(spec, complex) and isinstance(impl, complex):
        wanted, given = ((each.real, each.imag) for each in (spec, impl))
        return _unless(not mismatch(wanted, given), spec, impl)
    if _is_nan(spec) or _is_nan(impl):
        return _unless(_is_nan(spec) == _is_nan(impl), spec, impl)
    if not are_alike(spec, impl):
        try:
            return _unless(_own_equality(spec, impl), spec, impl)
        except Incomparable:
            # An `__eq__` that takes the other's class for granted fails on anything else.
            return Mismatch("", spec, impl)
    if equality_owner(spec) is object and not isinstance(spec, Enum):
        raise Incomparable(f"{class_name(type(spec))} has no __eq__")
    ours, theirs = compared_attributes(spec), compared_attributes(impl)
    if ours is not None and theirs is not None:
        names = {**ours, **theirs}
        parts = ((f".{n}", ours.get(n, _NOTHING), theirs.get(n, _NOTHING)) for n in names)
        return _first(parts, gauge)
    recast = impl if type(spec) is type(impl) else _recast(impl, spec)
    return _unless(_own_equality(spec, recast), spec, impl)


def _is_nan(value: Any) -> str | None:
    """Return which kind of undefined value this is, if it is one."""
    if isinstance(value, Decimal):
        return "number" if value.is_nan() else None
    if isinstance(value, float | np.floating):
        return "number" if value != value else None
    if isinstance(value, np.datetime64 | np.timedelta64):
        return "time" if np.isnat(value) else None
    return {"NaTType": "time", "NAType": "missing"}.get(type(value).__name__)


def _own_equality(spec: Any, impl: Any) -> bool:
    name = class_name(type(spec))
    try:
        if hasattr(spec, "shape") and hasattr(spec, "equals") and are_alike(spec, impl):
            return bool(spec.equals(impl))
        equal = spec == impl
        if isinstance(equal, bool | np.bool_):
            return bool(equal)
        if not hasattr(equal, "shape"):
            if isinstance(equal, int):
                return bool(equal)
            raise TypeError(f"it gives a {type(equal).__name__}, not a truth value")
        if np.shape(spec) != np.shape(impl):
            return False
        return bool(np.all(np.asarray(equal | ((spec != spec) & (impl != impl)))))
    except Exception as error:
        raise Incomparable(f"== fails on {name} ({type(error).__name__}: {error})") from error


def _recast(impl: Any, spec: Any) -> Any:
    """Return the implementation's value in the specification's copies of its classes."""
    ours, theirs = (getattr(type(each).__eq__, "__globals__", {}) for each in (spec, impl))
    # deepcopy takes what its memo lists as already copied, and so swaps the classes at any depth.
    swaps: dict[int, Any] = {id(type(impl)): type(spec)}
    for name, kind in theirs.items():
        if isinstance(kind, type) and isinstance(ours.get(name), type):
            swaps[id(kind)] = ours[name]
            for label, member in getattr(kind, "__members__", {}).items():
                swaps[id(member)] = getattr(ours[name], label, member)
    try:
        recast = copy.deepcopy(impl, swaps)
    except Exception:
        recast = None
    if type(recast) is not type(spec):
        raise Incomparable(
            f"each side has a {class_name(type(spec))} that the other's cannot equal"
        )
    return recast
