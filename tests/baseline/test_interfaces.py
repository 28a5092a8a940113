"""Every documented command, flag, variable, key, route and Python name is still there."""

import zipfile
from importlib.metadata import entry_points

import pytest

import engine
from app.cli import cli
from tests.baseline import interfaces, records, scenarios
from tests.baseline.product import command


def lost(kind, found):
    recorded = records.read("interfaces")[kind]
    return [f"{owner}: {x}" for owner, names in recorded.items() for x in names if x not in found.get(owner, ())]


def test_no_command_flag_or_variable_is_lost():
    assert lost("commands", interfaces.commands()) == []


def test_no_python_name_parameter_or_attribute_is_lost(tmp_path):
    assert lost("python", interfaces.python(tmp_path)) == []


def test_no_function_requires_a_parameter_that_it_did_not_have():
    recorded = records.read("interfaces")["python"]
    known = {name: function for name, function in interfaces.functions().items() if name in recorded}
    required = [(name, key) for name, function in known.items() for key in interfaces.required(function)]
    assert [(name, key) for name, key in required if f"{key}=" not in recorded[name]] == []


def test_no_key_or_column_of_a_command_is_lost(tmp_path):
    assert lost("outputs", interfaces.outputs(tmp_path)) == []


def test_no_route_key_or_metric_is_lost(released_store):
    assert lost("http", interfaces.http(released_store)) == []


def test_the_installed_command_is_the_one_that_is_held():
    assert entry_points(group="console_scripts")["burdenscope"].load() is cli
    assert command("--version").stdout.startswith("burdenscope ")


def test_bad_input_is_a_value_error_in_python_and_status_2_in_a_command(tmp_path):
    assert issubclass(engine.InputError, ValueError)
    with pytest.raises(engine.InputError):
        engine.project(engine.Scenario(**interfaces.FRANCE), draws=-1)
    command("project", tmp_path / "absent.toml", status=2)


@pytest.mark.parametrize("variable", ["BURDENSCOPE_REDIS_URL", "BURDENSCOPE_DATABASE_URL"])
def test_the_variables_that_have_no_flag_are_still_read(variable, tmp_path):
    assert variable in command("backup", tmp_path / "backup.zip", status=2, **{variable: "not an address"}).output


def test_a_report_is_written_in_every_documented_format(tmp_path):
    files = [tmp_path / f"report.{kind}" for kind in ("pptx", "xlsx", "html", "svg", "csv")]
    command("report", scenarios.FILES["population-files.toml"], *(word for file in files for word in ("-o", file)))
    assert [zipfile.is_zipfile(file) for file in files] == [True, True, False, False, False]
    marks = [b"<html", b"<svg", b"scenario,arm,sex,year,age,indicator,value,lower,upper"]
    assert [mark in file.read_bytes() for mark, file in zip(marks, files[2:], strict=True)] == [True] * 3
