"""Ranking candidates when a side is only a log, and saying what each side's values rest on."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product, starmap

import numpy as np

from qaml_dwave.logic.fields import Codes, Value, named_values
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.outputs import OutputCoding, Values
from qaml_dwave.programs.comparing.judging import measure_values
from qaml_dwave.verification.confirming.executor import SIDES, Key, keys_of, sides_of
from qaml_dwave.verification.explaining.neighbours import agreement
from qaml_dwave.verification.results.findings import Finding
from qaml_dwave.verification.search.sampling import Batch
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.training.layered import mistakes
from qaml_dwave.verification.training.log_index import Answer, LogIndex
from qaml_dwave.verification.training.trained import Fitted

_MOST_FROM_LOGS = 2000
# What a prediction is worth when a model trained on fewer rows contradicts it, or none was tried.
_DOUBT = 0.5
_DOUBT_PER_ERROR = 20
_MOST_DOUBT = 0.9


@dataclass(frozen=True)
class Testimony:
    """What one side gives for an input, and how that is known."""

    values: Mapping[str, Value | None]
    confidence: float
    evidence: str
    observed: bool = True
    failure: str | None = None


class Suspects:
    """Weighs runs above logs, and logs above models, of which there are none until `trust`."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._outputs = session.problem.outputs
        self._fitted: Mapping[str, Fitted] = {}
        self._coding = OutputCoding.boolean(self._outputs)
        sides = sides_of(session.problem)
        self._logs = {name: side.log for name, side in sides.items() if side.log is not None}
        self._indexes = {name: LogIndex(log, self._outputs) for name, log in self._logs.items()}

    def trust(self, fitted: Mapping[str, Fitted], coding: OutputCoding) -> None:
        self._fitted, self._coding = fitted, coding

    def from_logs(self) -> Batch:
        """Return logged inputs that the other side's log or model answers differently."""
        found = []
        for name, other in (SIDES, SIDES[::-1]):
            log = self._logs.get(name)
            if log is not None and other in self._indexes:
                disputed = log.inputs[self._indexes[other].disputes(log)]
                found.append(self._past_tolerance(disputed)[:_MOST_FROM_LOGS])
            if log is not None and other in self._fitted:
                wrong = mistakes(self._fitted[other].model, log, self._coding, self._outputs)
                found.append(log.inputs[wrong][: self._share_of_runs()])
        executor = self._session.executor
        return Batch(executor.legal(np.concatenate([executor.codes([]), *found])), "log")

    def ranked(self) -> list[tuple[Key, Finding]]:
        """Return the candidates and runs on which the sides seem to differ, best first."""
        session = self._session
        origins = {key: run.found_by for key, run in session.executor.runs.items()}
        origins.update(session.candidates)
        for key, run in session.executor.runs.items():
            if run.is_flaky:
                del origins[key]
        codes = session.executor.codes(list(origins))
        testimonies = zip(*(self._testify(side, codes) for side in SIDES), strict=True)
        suspects = [
            (key, suspect)
            for (key, origin), (spec, impl) in zip(origins.items(), testimonies, strict=True)
            if (suspect := self._judge(key, origin, spec, impl))
        ]
        return sorted(suspects, key=lambda entry: -(entry[1].score or 0))[: session.limits.max_bugs]

    def _past_tolerance(self, codes: Codes) -> Codes:
        """Return those of these inputs on which the two logs are not merely close."""
        problem = self._session.problem
        if not problem.tolerances:
            return codes

        def differ(spec: Answer, impl: Answer) -> bool:
            wanted, given = (dict(zip(self._outputs, each, strict=True)) for each in (spec, impl))
            return bool(measure_values(problem, wanted, given)[0])

        logged = zip(*(self._indexes[side].answers(codes) for side in SIDES), strict=True)
        kept = [any(starmap(differ, product(spec, impl))) for spec, impl in logged]
        return codes.compress(kept, axis=0)

    def _share_of_runs(self) -> int:
        executor = self._session.executor
        return executor.remaining // 2 if executor.runnable else _MOST_FROM_LOGS

    def _judge(self, key: Key, origin: str, spec: Testimony, impl: Testimony) -> Finding | None:
        differences, _ = measure_values(self._session.problem, spec.values, impl.values)
        if not (spec.observed and impl.observed):
            # A model knows a many-valued output only to within a band.
            differences = tuple(d for d in differences if self._bands_differ(d.output, spec, impl))
        if spec.failure or not (differences or impl.failure):
            return None
        return Finding(
            named_values(self._session.problem.fields, key),
            spec.values,
            impl.values,
            origin,
            impl.failure,
            round(spec.confidence * impl.confidence, 4),
            {"spec": spec.evidence, "impl": impl.evidence},
            differences,
            arguments=self._session.problem.arguments(key),
        )

    def _bands_differ(self, name: str, spec: Testimony, impl: Testimony) -> bool:
        both = np.array([spec.values[name], impl.values[name]], dtype=object)
        return any(a != b for a, b in self._coding.encode(name, both).values())

    def _testify(self, side: str, codes: Codes) -> list[Testimony]:
        testimonies = self._predicted(side, codes)
        logged = self._indexes[side].answers(codes) if side in self._indexes else []
        for row, answers in enumerate(logged):
            if answers:
                (answer, count), total = answers.most_common(1)[0], answers.total()
                evidence = "logged" if count == total else f"logged so in {count} of {total} rows"
                values = dict(zip(self._outputs, answer, strict=True))
                testimonies[row] = Testimony(values, count / total, evidence)
        if side in self._logs and side in self._fitted and len(codes):
            testimonies = self._allowing_for_noise(side, codes, testimonies)
        executor = self._session.executor
        for row, key in enumerate(keys_of(codes)):
            if key in executor.runs and (outcome := executor.runs[key].outcomes.get(side)):
                testimonies[row] = Testimony(
                    executor.outputs(outcome), 1.0, "run", True, outcome.failure
                )
        return testimonies

    def _allowing_for_noise(
        self, side: str, codes: Codes, testimonies: list[Testimony]
    ) -> list[Testimony]:
        """In a log that is hard to learn, doubt an answer that the rows around it do not share."""
        doubt = min(_MOST_DOUBT, _DOUBT_PER_ERROR * (self._fitted[side].report.held_out_error or 0))
        if not doubt:
            return testimonies
        said = [tuple(each.values.values()) for each in testimonies]
        shares = agreement(
            self._session.problem.fields, self._logs[side], self._outputs, codes, said
        )
        return [
            replace(each, confidence=each.confidence * (1 - doubt * (1 - float(share))))
            for each, share in zip(testimonies, shares, strict=True)
        ]

    def _predicted(self, side: str, codes: Codes) -> list[Testimony]:
        if side not in self._fitted:
            return [Testimony(dict.fromkeys(self._outputs), 0.0, "unknown", False)] * len(codes)
        fitted = self._fitted[side]
        answers = self._answers(fitted.model, codes)
        if fitted.trial is None:
            return [
                Testimony(dict(zip(self._outputs, answer, strict=True)), _DOUBT, "predicted", False)
                for answer in answers
            ]
        trial = fitted.trial
        said = self._answers(trial.model, trial.held_out.inputs)
        wrong = mistakes(trial.model, trial.held_out, self._coding, self._outputs)
        record: dict[tuple[Value, ...], list[bool]] = {}
        for answer, mistaken in zip(said, wrong, strict=True):
            record.setdefault(answer, []).append(not mistaken)
        testimonies = []
        for answer, second in zip(answers, self._answers(trial.model, codes), strict=True):
            right, tried = sum(record.get(answer, ())), len(record.get(answer, ()))
            confidence = (right + 1) / (tried + 2) * (1.0 if answer == second else _DOUBT)
            evidence = f"predicted; right on {right} of {tried} held-out rows with this answer" + (
                "" if answer == second else "; a second model disagrees"
            )
            values = dict(zip(self._outputs, answer, strict=True))
            testimonies.append(Testimony(values, confidence, evidence, False))
        return testimonies

    def _answers(self, model: Model, codes: Codes) -> list[tuple[Value, ...]]:
        bits = model.predict(codes)
        columns: list[Values] = [self._coding.decode(name, bits) for name in self._outputs]
        return list(zip(*columns, strict=True))
