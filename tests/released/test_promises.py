"""What has been released keeps working. Add to this file and folder; change nothing that is in them."""

import inspect
import shutil
from pathlib import Path

import openpyxl
import pytest

import solver_core
from addin.excel import functions
from tests.support.tables import crewline

ARGUMENTS = {
    "cash_flow": "project plan progress",
    "critical_chain": "project plan deterministic progress",
    "curve": "project progress",
    "level": "project progress",
    "normal_plan": "project",
    "rank": "project progress",
    "read_tables": "activities options buffers indirect_costs shifts resources quantities holidays settings",
    "simulate_risk": "project plan progress",
    "solve": "project progress",
    "stabilise": "project plan rule progress",
    "CL_DURATION": "activities options units buffers settings quantities resources shifts holidays",
    "CL_SCHEDULE": "activities options units buffers settings quantities resources shifts holidays",
    "CL_OPTIMISE": "activities indirect_per_day deadline options units buffers objective "
    "settings quantities resources shifts holidays",
    "CL_CURVE": "activities indirect_per_day options units buffers settings quantities resources shifts holidays",
    "CL_COSTSLOPE": "duration cost crash_duration crash_cost",
    "CL_SHIFTOPTIONS": "duration cost work shifts",
    "CL_LOBOFFSET": "predecessor_days successor_days units time_buffer stage_buffer link measured_from",
    "CL_BUFFER": "safe aggressive method",
}


@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_released_function_keeps_its_arguments_in_order(name):
    function = getattr(functions if name.startswith("CL_") else solver_core, name)
    released = ARGUMENTS[name].split()
    assert list(inspect.signature(function).parameters)[: len(released)] == released


def test_a_solved_workbook_of_format_1_opens_whole(tmp_path, capsys):
    book = shutil.copy(Path(__file__).with_name("format-1.xlsx"), tmp_path)
    saved = openpyxl.load_workbook(book)
    code, checked = crewline(capsys, "check", book)
    assert (code, checked["results"], checked["warnings"]) == (0, "current", [])
    assert crewline(capsys, "solve", book)[1]["total_cost"] == pytest.approx(saved["Summary"]["B13"].value)
    assert openpyxl.load_workbook(book).sheetnames == saved.sheetnames


def test_the_first_releases_imports_and_results_keep_working():
    from solver_core import InputError, NoPlanError, PlanResult, Problem, Project, Result
    from workbook_templates.reading.book import read_workbook

    project = read_workbook(Path(__file__).with_name("format-1.xlsx"), settings={"Runs": 50})
    assert isinstance(project, Project)
    assert isinstance(solver_core.solve(project), PlanResult)
    cash = solver_core.cash_flow(project)
    assert isinstance(cash, Result)
    assert {"peak_capital", "npv", "periods"} <= set(vars(cash))
    assert Result({"a": 1, "rows": [{"b": 2}]}, "rows").rows["b"].tolist() == [2]
    assert InputError([Problem("Sheet", "A1", "Wrong.")]).problems[0].cell == "A1"
    assert NoPlanError("unknown", "Late.").status == "unknown"


def test_the_tables_that_came_with_format_2_keep_their_names():
    assert {"damages", "calendars"} <= set(inspect.signature(solver_core.read_tables).parameters)


def test_a_solved_workbook_of_format_2_opens_whole(tmp_path, capsys):
    book = shutil.copy(Path(__file__).with_name("format-2.xlsx"), tmp_path)
    saved = openpyxl.load_workbook(book)
    code, checked = crewline(capsys, "check", book)
    assert (code, checked["results"], checked["warnings"]) == (0, "current", [])
    solved = crewline(capsys, "solve", book)[1]
    assert (solved["status"], solved["duration"], solved["total_cost"]) == ("optimal", 188, 3_890_900)
    assert openpyxl.load_workbook(book).sheetnames == saved.sheetnames
