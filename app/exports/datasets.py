"""A saved population or disease as a zip file that the command line can use, with its provenance."""

import io
import json
import zipfile
from collections.abc import Sequence

from app.text.locales import _
from app.text.user_text import printable
from engine.demography.files import long_table
from engine.messages import Message
from engine.scenario.preset_lookup import disease_preset
from engine.scenario.saved import PREFIX, saved_population


def archive_of(id: str) -> tuple[str, bytes]:
    """Returns the saved data's name, and the zip file."""
    if id.startswith(PREFIX) and (disease := disease_preset(id)):
        population = {"country": disease.country or "France"}
        scenario = {"format": 1, "years": [2025, 2050], "population": population, "disease": disease.values}
        scenario |= {"factors": [factor.values for factor in disease.factors.values()]} if disease.factors else {}
        files = {"scenario.json": json.dumps(scenario, indent=2, ensure_ascii=False)}
        return disease.label, _zipped(files, disease.label, disease.sources["incidence"].text, disease.notes)
    name, demography, _country, source, notes = saved_population(id)
    files = {
        f"{part}.csv": long_table({sex: getattr(nation, part) for sex, nation in demography.items()})
        for part in ("mortality", "size")
    }
    return name, _zipped(files, name, source, notes)


def _zipped(files: dict[str, str], name: str, source: str, notes: Sequence[Message]) -> bytes:
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        provenance = printable("\n".join([name, _(source), *map(_, notes), ""]))
        for path, text in (files | {"provenance.txt": provenance}).items():
            archive.writestr(path, text.encode(errors="replace"))
    return file.getvalue()
