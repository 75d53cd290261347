"""Configuration, and the choice of solver."""

from pathlib import Path

import pytest
from dwave.cloud.config import load_config, validate_config_v1

from qaml_dwave.errors import QamlError, SamplerError
from qaml_dwave.samplers.leap.account import Account
from qaml_dwave.samplers.leap.solvers import choose_solver, solver_chip
from tests.support.cli import run
from tests.support.sapi import TOKEN, QpuSolver, StandIn
from tests.support.triplex_on_leap import verify_triplex

EXAMPLE = Path(__file__).parents[3] / "dwave.conf.example"


def configure(monkeypatch, text):
    Path("dwave.conf").write_text(text)
    monkeypatch.setenv("DWAVE_CONFIG_FILE", str(Path("dwave.conf").absolute()))


@pytest.mark.parametrize("text", ["", EXAMPLE.read_text()], ids=["nothing", "the example"])
def test_no_token_explains_the_set_up_and_contacts_nobody(leap, monkeypatch, text):
    configure(monkeypatch, text)
    monkeypatch.delenv("DWAVE_API_TOKEN")
    for ran in (verify_triplex(), verify_triplex(sampler="hybrid"), run("solvers")):
        assert ran.code == 2
        assert "DWAVE_API_TOKEN" in ran.err and "dwave auth login" in ran.err and "neal" in ran.err
    assert not leap.requests


def test_the_examples_profiles_choose_by_topology(leap, monkeypatch):
    assert validate_config_v1(load_config(str(EXAMPLE))).solver == {}
    configure(monkeypatch, EXAMPLE.read_text())
    assert choose_solver(Account("zephyr"), "qpu").name == "Small_zephyr"
    assert choose_solver(Account("zephyr"), "qpu", topology="pegasus").name == "Small_pegasus"
    assert choose_solver(Account("zephyr"), "hybrid").name == "hybrid_bqm"


@pytest.fixture
def europe(leap, monkeypatch):
    """A second region. No endpoint is set, so only the Metadata API can lead to either."""
    monkeypatch.delenv("DWAVE_API_ENDPOINT")
    with StandIn(QpuSolver("European", "zephyr", 1)) as second:
        leap.regions = {"na-west-1": leap.url, "eu-central-1": second.url}
        yield second


def test_a_region_leads_to_its_own_server(leap, europe, monkeypatch):
    configure(monkeypatch, "[a]\nregion = eu-central-1\n")
    # This makes no request of the endpoint, so a wrong one is never contacted.
    assert Account().endpoint == europe.url
    verify_triplex("--no-wait")
    assert europe.jobs and leap.requests.keys() == {"regions"}


def test_no_region_stands_in_for_one_that_is_unknown_or_cannot_be_looked_up(
    leap, europe, monkeypatch
):
    monkeypatch.setenv("DWAVE_API_REGION", "mars-1")
    with pytest.raises(QamlError, match=r"no region 'mars-1'.*eu-central-1"):
        Account()
    monkeypatch.setenv("DWAVE_API_REGION", "eu-central-1")
    leap.fail("regions", 500)
    with pytest.raises(QamlError, match="could not be looked up"):
        Account()


def test_the_largest_online_qpu_is_the_default(leap):
    assert choose_solver(Account(), "qpu").name == "Small_pegasus"
    leap.solvers["Small_pegasus"].online = False
    assert choose_solver(Account(), "qpu").name == "Small_zephyr"


@pytest.mark.parametrize(
    ("choice", "said"),
    [
        ({"name": "Small_pegasos"}, "Did you mean 'Small_pegasus'"),
        ({"name": "Small_pegasus;graph_id=old"}, "has no QPU"),
        ({"name": "hybrid_bqm"}, "has no QPU"),
        ({"name": "Small_zephyr"}, "is offline"),
        ({"topology": "zephyr"}, "is offline"),
        ({"topology": "chimera"}, "no chimera QPU"),
    ],
)
def test_no_other_solver_stands_in_for_the_one_asked_for(leap, choice, said):
    leap.solvers["Small_zephyr"].online = False
    with pytest.raises(SamplerError, match=said):
        choose_solver(Account(), "qpu", **choice)


def test_solvers_lists_each_with_its_largest_clique(leap):
    leap.solvers["Small_zephyr"].online = False
    listed = run("solvers", "--json").json["solvers"]
    # An ideal P(m) holds a clique of 12(m - 1), and Z(m) one of 16m - 8.
    assert [(each["sampler"], each["online"], each["largest_clique"]) for each in listed] == [
        ("qpu", True, 36),
        ("qpu", False, 24),
        ("hybrid", True, None),
    ]
    assert "Small_zephyr" in run("solvers").out


def test_a_changed_working_graph_is_seen_at_once(leap):
    assert solver_chip("Small_zephyr", None).broken_qubits == ()
    leap.solvers["Small_zephyr"].break_qubits([3])
    assert solver_chip("Small_zephyr", None).broken_qubits == (3,)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"token = {TOKEN}", "Failed to parse"),
        (f"[a]\ntoken = {TOKEN}\n  more", "stray character"),
        (f"[a]\ntoken = {TOKEN}%", "%%"),
        (f"[a]\ntoken = {TOKEN}\npolling_timeout = soon", "polling_timeout"),
        (f"[a]\ntoken = {TOKEN}\nrequest_timeout = 3 s", "timeout"),
        (f"[defaults]\ntoken = {TOKEN}\nprofile = b", "profile 'b' not found"),
    ],
)
def test_a_faulty_configuration_is_explained_without_its_token(leap, monkeypatch, text, said):
    configure(monkeypatch, text)
    monkeypatch.delenv("DWAVE_API_TOKEN")
    with pytest.raises(QamlError, match=said) as raised:
        Account()
    assert TOKEN not in str(raised.getrepr(style="native"))
