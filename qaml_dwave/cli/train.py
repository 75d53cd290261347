"""`qaml-dwave train`."""

import contextlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from qaml_dwave.cli.leap_options import dry_run_option, show_dry_run
from qaml_dwave.cli.options import FILE, json_option, report_option, seed_option
from qaml_dwave.cli.output import check_output, emit, progress_line
from qaml_dwave.cli.reporting import invocation, write_report
from qaml_dwave.cli.sampler_options import sampler_option, sampler_options
from qaml_dwave.errors import InputError
from qaml_dwave.learning.tabular import settings
from qaml_dwave.samplers.options import SamplerOptions

if TYPE_CHECKING:
    from qaml_dwave.learning.tabular.datasets.training import TrainedTable


@click.command("train")
@click.argument("data", type=FILE)
@click.option("-o", "--output", type=FILE, required=True, metavar="MODEL.json", help="The model.")
@click.option(
    "--target",
    metavar="COLUMN",
    help="What to predict.  [default: a PLA's outputs; else target, label, class or the last]",
)
@click.option(
    "--model",
    "kind",
    type=click.Choice(["classifier", "detector", "layered"]),
    help="A vote of rules, an anomaly detector, or a Boolean network for tables of 0 and 1.  "
    "[default: layered for a PLA, else classifier]",
)
@click.option("--test", type=FILE, help="Score on this table, instead of holding rows out.")
@click.option(
    "--holdout",
    type=click.FloatRange(0, 1, max_open=True),
    default=0.2,
    show_default=True,
    metavar="SHARE",
    help="Rows to score a trial model on. 0 skips it, and halves the sampler's work.",
)
@click.option("--categorical", multiple=True, metavar="COLUMN", help="Read it as categories.")
@click.option("--ignore", "ignored", multiple=True, metavar="COLUMN", help="Leave it out.")
@click.option(
    "--max-members",
    type=click.IntRange(min=1),
    metavar="N",
    help=f"The most rules.  [default: {settings.CLASSIFIER_MEMBERS} for each class; "
    f"{settings.DETECTOR_MEMBERS} in a detector]",
)
@click.option(
    "--max-conditions",
    type=click.IntRange(min=1),
    metavar="N",
    help=f"The most conditions in a rule.  [default: {settings.CLASSIFIER_CONDITIONS}; "
    f"{settings.DETECTOR_CONDITIONS} in a detector]",
)
@click.option("--path", is_flag=True, help="Classifier: score every smaller number of rules too.")
@click.option(
    "--weight-bits",
    type=click.IntRange(1, settings.MOST_WEIGHT_BITS),
    metavar="N",
    help=f"Bits in a rule's weight.  [default: {settings.WEIGHT_BITS}]",
)
@click.option("--balanced", is_flag=True, help="Classifier: give every class the same weight.")
@click.option(
    "--normal", metavar="LABEL", help="Detector: the rows to learn.  [default: the commonest label]"
)
@click.option(
    "--contamination",
    type=click.FloatRange(0, 0.5, min_open=True),
    metavar="SHARE",
    help=f"Detector: training rows to flag.  [default: {settings.CONTAMINATION}]",
)
@sampler_option
@sampler_options
@dry_run_option
@seed_option
@report_option
@json_option
def command(
    data: Path,
    output: Path,
    test: Path | None,
    holdout: float,
    sampler: str,
    options: SamplerOptions,
    dry_run: bool,
    seed: int,
    report: Path | None,
    as_json: bool,
    **request: Any,
) -> None:
    """Train a model on DATA, and save it as JSON.

    DATA is a CSV, TSV, PLA, .xlsx or Parquet file, perhaps gzipped, or - for standard input.
    A trial model is first scored on rows that it has not seen, beside the best constant answer.
    The saved model then learns from all rows.
    """
    from qaml_dwave.learning.tabular.datasets.roles import Request
    from qaml_dwave.learning.tabular.datasets.training import TableTraining
    from qaml_dwave.learning.tabular.model.storage import save_model
    from qaml_dwave.report.terminal.tables import show_training
    from qaml_dwave.samplers.by_name import open_annealer

    check_output(output, data, test)
    if report:
        check_output(report, data, test)
        if report.resolve() == output.resolve():
            raise InputError(f"{report}: would hold both the model and the report. Rename one.")
    training = TableTraining(data, Request(**request), holdout, test)

    def train() -> "TrainedTable":
        annealer = open_annealer(sampler, seed, options)
        with contextlib.closing(annealer), progress_line() as progress:
            return training.run(annealer, seed, progress, path=bool(report or request["path"]))

    if dry_run:
        show_dry_run(train, as_json)
        return
    trained = train()
    save_model(output, trained.model)
    content = {"model": str(output), **trained.to_json()}
    emit(as_json, content, lambda console: show_training(console, trained, output))
    if report:
        from qaml_dwave.report.html.training import training_page

        write_report(report, training_page(trained, data, invocation(seed)))
