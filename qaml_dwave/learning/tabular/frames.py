"""Arrays and data frames as columns of cells, with scikit-learn's checks of shape and names."""

import sys
from typing import Any

import numpy as np
from sklearn.utils.validation import validate_data

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.learning.tabular.model.columns import Cells


def split_columns(estimator: Any, table: Any, reset: bool) -> list[Cells]:
    """Return a table's columns. With `reset`, the estimator notes their number and names."""
    if _is_pandas(table) and table.size:
        validate_data(estimator, table, reset=reset, skip_check_array=True)
        return [_series_cells(name, series) for name, series in table.items()]
    if isinstance(table, list | tuple) and np.asarray(table).dtype.kind in "US":
        # One text cell would turn every number into text.
        table = np.array(table, dtype=object)
    array = validate_data(estimator, table, reset=reset, dtype=None, ensure_all_finite=False)
    if array.dtype == object and "pandas" in sys.modules:
        array = np.where(sys.modules["pandas"].isna(array), np.nan, array)
    return list(array.T)


def declared_categorical(table: Any, names: list[str], declared: Any) -> set[int]:
    """Return the positions of a frame's category columns, and of those `declared` as such."""
    positions = set()
    if _is_pandas(table):
        positions = {place for place, dtype in enumerate(table.dtypes) if dtype.name == "category"}
    listed = [] if declared is None else np.atleast_1d(np.array(declared, dtype=object)).tolist()
    if len(listed) == len(names) and all(isinstance(each, bool | np.bool_) for each in listed):
        listed = np.flatnonzero(listed).tolist()
    for each in listed:
        if each in names:
            positions.add(names.index(each))
        elif each in range(len(names)):
            positions.add(int(each))
        else:
            raise InputError(
                f"categorical_features has {each!r}, which is no column's name or position."
                f"{did_you_mean(str(each), names)}"
            )
    return positions


def _is_pandas(table: object) -> bool:
    return "pandas" in sys.modules and isinstance(table, sys.modules["pandas"].DataFrame)


def _series_cells(name: object, series: Any) -> Cells:
    if series.dtype.kind == "m":
        series = series.dt.total_seconds()
    if series.dtype.kind == "c":
        raise InputError(f"Column {name!r} holds {series.dtype}. Turn it into real numbers.")
    if series.dtype.kind == "f" or (series.dtype.kind in "iub" and not series.hasnans):
        return np.asarray(series.to_numpy(na_value=np.nan if series.hasnans else 0))
    return np.asarray(series.astype(object).mask(series.isna(), None), dtype=object)
