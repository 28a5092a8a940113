"""Scenarios from TOML and JSON."""

import json
import tomllib
from os import PathLike
from pathlib import Path
from typing import Any

from engine.messages import InputError, quote, refuse
from engine.scenario.model import Scenario
from engine.tables.source import decode_text, read_text

_FILE_KEYS = ("mortality", "size")


def load_scenario(path: str | PathLike[str]) -> Scenario:
    """Read a scenario file.

    Args:
        path: A TOML or JSON file. The paths inside it are relative to its folder.

    Returns:
        The validated scenario, with its presets filled in.

    Raises:
        InputError: If the file cannot be read or a key is wrong. It names the file and the key.
    """
    file = Path(path)
    try:
        document = _parse(read_text(file), file.name)
        population = document.get("population")
        for key in _FILE_KEYS:
            if isinstance(population, dict) and isinstance(population.get(key), str):
                population[key] = file.absolute().parent / population[key]
        return Scenario(**document)
    except InputError as error:
        raise error.within(file) from None


def parse_scenario_file(content: bytes, name: str) -> dict[str, Any]:
    return _parse(decode_text(content), name)


def _parse(text: str, name: str) -> dict[str, Any]:
    is_json = name.casefold().endswith(".json") or text.lstrip().startswith("{")
    return parse_json(text) if is_json else _parse_toml(text)


def untrusted_scenario(document: dict[str, Any]) -> Scenario:
    """A scenario that arrived over the network, and so may not name a file on this machine."""
    population = document.get("population")
    for key in _FILE_KEYS:
        if isinstance(population, dict) and population.get(key) is not None:
            raise refuse(f"population.{key}", "The server reads no file that a request names. Give a country.")
    return Scenario(**document)


def parse_json(text: str | bytes) -> dict[str, Any]:
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise refuse("", "This is not valid JSON ({reason}). Correct it.", reason=str(error)) from None
    if not isinstance(document, dict):
        raise refuse("", "Found {found}. Enter a table of keys and values.", found=quote(document))
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise refuse("", "{name} is listed twice. Keep one.", name=quote(key))
        table[key] = value
    return table


def _parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise refuse("", "This is not valid TOML ({reason}). Correct it.", reason=str(error)) from None
