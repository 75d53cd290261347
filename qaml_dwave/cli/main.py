"""The `qaml-dwave` command: finds the subcommand, and turns errors into one message."""

import importlib
import json
import os
from typing import Any

import click

from qaml_dwave import __version__
from qaml_dwave.errors import QamlError, did_you_mean
from qaml_dwave.phrasing import on_command_line

EXIT_ERROR = 2
EXIT_INTERRUPTED = 130

# Listed here so that `--help` imports none of them. Each is `command` in the module of its name.
_COMMANDS = {
    "Find bugs": {
        "demo": "Find the nine bugs of the paper's triplex monitor, and write a report.",
        "verify": "Search for inputs on which two programs differ.",
        "hamiltonian": "Export a problem's testing or training BQM.",
    },
    "Tables": {
        "train": "Train a classifier or an anomaly detector on a table.",
        "predict": "Apply a trained model to a table.",
    },
    "Chips and Leap": {
        "embed": "Embed a Hamiltonian on Chimera, Pegasus or Zephyr.",
        "inspect": "Check, measure and draw a saved embedding.",
        "tune": "Tune chain strength and ancilla penalty.",
        "solvers": "List the solvers of your Leap account.",
        "jobs": "List, show, resume or cancel runs on Leap.",
    },
    "The paper": {
        "spectrum": "Compute a small Hamiltonian's levels, gap and schedule.",
        "reproduce": "Rerun the paper's experiments.",
    },
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for group in _COMMANDS.values() for name in group]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        known = self.list_commands(ctx)
        if cmd_name in known:
            command: click.Command = importlib.import_module(f"qaml_dwave.cli.{cmd_name}").command
            return command
        if ctx.resilient_parsing:
            return None
        raise click.UsageError(f"There is no command {cmd_name!r}.{did_you_mean(cmd_name, known)}")

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, commands in _COMMANDS.items():
            with formatter.section(title):
                formatter.write_dl([(name.ljust(11), text) for name, text in commands.items()])

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # Kept as typed, so that a report or a job record can say how to repeat the run.
        ctx.meta["arguments"] = tuple(args)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        as_json = "--json" in ctx.args
        try:
            with on_command_line():
                return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(EXIT_INTERRUPTED)
        except Exception as error:
            # Python's own exit status for a traceback is 1, which here means "bugs found".
            if os.environ.get("QAML_DEBUG"):
                raise
            message = _explain(error)
            click.echo(f"Error: {message}", err=True)
            if as_json and not ctx.meta.get("printed"):
                click.echo(json.dumps({"error": message}))
            ctx.exit(EXIT_ERROR)


def _explain(error: Exception) -> str:
    if isinstance(error, QamlError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Out of memory. Try a smaller problem, or fewer reads."
    return (
        f"qaml-dwave itself failed ({type(error).__name__}: {error}). "
        "Set QAML_DEBUG=1 to see where, and please report it."
    )


@click.group("qaml-dwave", cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="qaml-dwave")
def main() -> None:
    """Quantum adiabatic machine learning on D-Wave Ocean.

    Everything runs locally, on a simulated annealer, unless you name a Leap sampler.
    """
