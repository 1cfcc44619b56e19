"""`run` with a user's own method, precision and data, and what it saves."""

import csv
import io
import shlex
import sys

import pytest

from lab.charts.catalogue import CHARTS
from lab.course.lessons.discovery import load_course
from lab.course.setups import command_line, from_json, setup_of, to_json

SMALL = ("run", "--eigenvalues", "1,4,9", "--steps", "3")


def test_a_typed_method_has_its_worst_case_beside_chebyshevs(lab):
    line = (*SMALL, "--method", "formula:step=2/(L+μ)")
    (run,) = lab(*line, "--format", "json").json["runs"]
    assert run["worst_case"] == pytest.approx(0.8**3)
    assert run["chebyshev_worst_case"] == pytest.approx(2 / 8 / (1 + 1 / 64))
    assert "worst on [μ, L] 0.512, Chebyshev 0.246" in lab(*line).out


def test_failed_arithmetic_ends_the_run_and_names_the_step(lab):
    status, out, _ = lab(*SMALL, "--method", "formula:step=0.1/(2-t)")
    assert status == 0
    assert "division by zero" in out
    assert "stalled      2" in out


def test_precision_goes_for_all_runs_or_for_one(lab):
    line = ("run", "--problem", "geometric:d=40,L=100", "--steps", "64", "--format", "json")
    young = "young:order=long-first"
    coarse, fine = lab(*line, "--method", young, "--method", f"{young},precision=50").json["runs"]
    (same,) = lab(*line, "--method", young, "--precision", "50").json["runs"]
    assert coarse["distance"][-1] > 1e6
    assert fine["distance"][-1] == same["distance"][-1] < 5.3e-6


def test_a_table_reports_its_coefficients_and_names_stay_text(lab, tmp_path):
    path = tmp_path / "line.csv"
    path.write_text("=1+1,y\n1000,1\n2000,2\n3000,4\n")
    line = ("run", "--problem", path, "--target", "y", "--method", "conjugate-gradient")
    fitted = lab(*line, "--format", "json").json["runs"][0]["coefficients"]
    assert fitted == pytest.approx({"intercept": -2 / 3, "=1+1": 0.0015})
    rows = list(csv.DictReader(io.StringIO(lab(*line, "--format", "csv").out)))
    assert float(rows[-1]["coefficient of =1+1"]) == pytest.approx(0.0015)
    assert "0.0015" in lab(*line).out
    scaled, raw = (
        lab(*line, *flag, "--format", "json").json["problem"] for flag in ((), ("--raw",))
    )
    assert raw["L"] / raw["mu"] > 1e6 * scaled["L"] / scaled["mu"]


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("a.png", b"\x89PNG"),
        ("a.SVG", b"<?xml"),
        ("a.csv", b"method,"),
        ("a.json", b"{"),
        ("a.pdf", b"%PDF"),
    ],
)
def test_save_writes_the_format_of_the_ending_and_overwrites_only_if_told(
    lab, tmp_path, name, start
):
    path = tmp_path / name
    path.write_text("precious")
    status, _, err = lab(*SMALL, "--save", path)
    assert (status, "--force" in err, path.read_text()) == (2, True, "precious")
    assert lab(*SMALL, "--save", path, "--force").status == 0
    assert path.read_bytes().startswith(start)


def test_every_chart_can_be_a_picture(lab, tmp_path):
    charts = [word for name in CHARTS for word in ("--chart", name)]
    methods = ("--method", "heavy-ball:step=1e60", "--method", "nesterov")
    assert (
        lab(*SMALL, *methods, *charts, "--format", "csv", "--save", tmp_path / "all.svg").status
        == 0
    )
    assert (tmp_path / "all.svg").read_text().count('id="axes_') > 8


def test_without_matplotlib_the_message_says_how_to_get_it(lab, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    status, _, err = lab(*SMALL, "--save", tmp_path / "a.png")
    assert (status, " 'matplotlib>=" in err) == (2, True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("lesson", load_course(), ids=lambda lesson: lesson.name)
def test_every_page_carries_over_to_a_command_with_the_same_results(lab, lesson):
    for page in lesson.pages:
        outcome = page.experiment.run()
        setup = setup_of(page.experiment, outcome)
        assert from_json(to_json(setup)) == setup
        runs = lab(*shlex.split(command_line(setup))[3:], "--format", "json").json["runs"]
        assert [run["x"] for run in runs] == [each.run.x.tolist() for each in outcome.labelled_runs]
