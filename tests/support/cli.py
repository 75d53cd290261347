"""The command, called in this process."""

import json
from dataclasses import dataclass

from click.testing import CliRunner

from qaml_dwave.cli.main import main


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(*arguments):
    result = CliRunner().invoke(main, [str(each) for each in arguments], catch_exceptions=False)
    assert "itself failed" not in result.stderr, result.stderr
    return Ran(result.exit_code, result.stdout, result.stderr)
