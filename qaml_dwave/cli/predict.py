"""`qaml-dwave predict`."""

from pathlib import Path

import click

from qaml_dwave.cli.options import FILE, json_option
from qaml_dwave.cli.output import check_output, emit


@click.command("predict")
@click.argument("model_file", metavar="MODEL.json", type=FILE)
@click.argument("data", type=FILE)
@click.option("-o", "--output", type=FILE, metavar="FILE.csv", help="Write every prediction.")
@json_option
def command(model_file: Path, data: Path, output: Path | None, as_json: bool) -> None:
    """Apply a trained model to DATA, any file that `train` reads. No sampler is needed.

    If DATA has the target column, the predictions are scored beside the best constant answer.
    """
    from qaml_dwave.learning.tabular.datasets.prediction import predict, read_for
    from qaml_dwave.learning.tabular.model.storage import load_model
    from qaml_dwave.report.terminal.tables import show_predictions

    if output:
        check_output(output, model_file, data)
    model = load_model(model_file)
    predictions = predict(model, read_for(model, data))
    if output:
        predictions.write(output)
    emit(as_json, predictions.to_json(), lambda out: show_predictions(out, predictions, output))
