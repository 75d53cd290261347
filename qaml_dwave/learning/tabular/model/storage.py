"""Trained models as versioned JSON. Nothing here needs Ocean or scikit-learn."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self

import pydantic

from qaml_dwave.files.versioned import Format
from qaml_dwave.learning.layered import storage as layered
from qaml_dwave.learning.tabular.model.columns import Category, Column
from qaml_dwave.learning.tabular.model.scorecard import Member, Scorecard
from qaml_dwave.learning.tabular.settings import MOST_WEIGHT_BITS
from qaml_dwave.logic.model import Model

# Version 2 added notations and effects, with defaults, and its classifiers have longer rules.
FORMAT = Format("model", 2, "Make one with qaml-dwave train.")


@dataclass(frozen=True)
class TableModel:
    """A model, and the table that it was trained on.

    `header` lists all that table's columns, whose names mean nothing unless it was `named`.
    `normal` is the label, in a detector's target column, of the rows that it was trained on.
    """

    predictor: Scorecard | Model
    header: tuple[str, ...]
    named: bool
    targets: tuple[str, ...] = ()
    normal: Category | None = None

    @property
    def kind(self) -> str:
        if isinstance(self.predictor, Model):
            return "layered"
        return "classifier" if self.predictor.classes else "detector"

    @property
    def features(self) -> tuple[str, ...]:
        if isinstance(self.predictor, Model):
            return tuple(field.name for field in self.predictor.encoding.fields)
        return tuple(column.name for column in self.predictor.columns)


class _Saved(pydantic.BaseModel):
    model_config = pydantic.ConfigDict(allow_inf_nan=False)

    header: tuple[str, ...]
    named: bool
    targets: tuple[str, ...]
    normal: Category | None
    scorecard: Scorecard | None = None
    network: layered.SavedModel | None = None

    @pydantic.model_validator(mode="after")
    def _check(self) -> Self:
        if (self.scorecard is None) == (self.network is None):
            raise ValueError("there must be either a scorecard or a network")
        if self.scorecard is not None:
            _check_scorecard(self.scorecard)
        if self.network is not None and not (
            self.network.fields and self.targets and tuple(self.network.outputs) == self.targets
        ):
            raise ValueError("the network must lead from some columns to the targets")
        return self


def save_model(path: str | Path, model: TableModel) -> None:
    content: dict[str, Any] = {
        "header": model.header,
        "named": model.named,
        "targets": model.targets,
        "normal": model.normal,
    }
    if isinstance(model.predictor, Model):
        content["network"] = layered.to_json(model.predictor)
    else:
        content["scorecard"] = asdict(model.predictor)
    FORMAT.write(path, content)


def load_model(path: str | Path) -> TableModel:
    saved = FORMAT.read(path, _Saved)
    predictor = saved.scorecard or layered.from_json(saved.network or {})
    return TableModel(predictor, saved.header, saved.named, saved.targets, saved.normal)


def _check_scorecard(scorecard: Scorecard) -> None:
    classes = len(scorecard.classes)
    if classes == 1 or len(scorecard.ensembles) != (classes if classes > 2 else 1):
        raise ValueError("the ensembles do not match the classes")
    if not scorecard.columns:
        raise ValueError("there are no columns")
    if len(scorecard.effects) not in (0, len(scorecard.columns)):
        raise ValueError("the effects do not match the columns")
    for ensemble in scorecard.ensembles:
        for position, member in enumerate(ensemble.members):
            if not _is_sound(member, scorecard.columns):
                raise ValueError(f"member {position} is damaged")


def _is_sound(member: Member, columns: tuple[Column, ...]) -> bool:
    conditions = member.rule.conditions
    return (
        (len(conditions) == 2 if member.rule.exclusive else len(conditions) > 0)
        and abs(member.points) < 2**MOST_WEIGHT_BITS
        and 0 <= member.support <= 1
        and all(0 <= each.column < len(columns) and not each.sign for each in conditions)
        and all(
            0 <= code < len(columns[each.column].categories or ())
            for each in conditions
            for code in each.among
        )
    )
