"""Whatever is typed in a tool, a refusal quotes only that, in the form's own words and units."""

import re

import pytest

from app.pages.evidence.method import Cells, Grid, Number
from app.pages.evidence.methods.catalogue import METHODS
from tests.app.data.test_data import PEOPLE, RATES
from tests.app.data.test_evidence import USING, example_form
from tests.app.data.test_reference_levels import as_csv
from tests.engine.exposures import cohort

ODD = ("", "-3.5", "0", "12345", "70%")
DISEASE = {
    "population": "France",
    "year": "2010",
    "prevalence_typed": "60-69\t10\t15\n70-79\t40\t50\n80+\t120\t110",
    "deaths_typed": "All ages\t2\t2",
}
_FOREIGN = r"None|nan|1750|2300|\de[+−-]\d|Input should|[a-z]_[a-z]|: line \d"


def check(answer, typed):
    """Return the refusal, or nothing if the entry was used."""
    assert answer.status_code == 200
    texts = answer.json["texts"]
    refusal = "" if answer.json["charts"] else texts["warning"] or texts["empty"]
    assert not re.search(_FOREIGN, refusal)
    for quoted in re.findall(r"Found (.*?)[.,] ", refusal):
        assert typed
        assert quoted.replace("−", "-").strip("'%") == typed.strip("%"), refusal
    return refusal


def with_cell(text, column, typed):
    """The table, with one cell of its last row replaced."""
    *others, last = [line.split("\t") for line in text.split("\n")]
    return "\n".join(map("\t".join, [*others, [*last[:column], typed, *last[column + 1 :]]]))


@pytest.mark.parametrize("key", [key for key, method in METHODS.items() if not method.upload])
def test_a_typed_evidence_tool(tool, key):
    example = example_form(METHODS[key])
    for item in METHODS[key].inputs:
        form = example | ({item.when[0]: str(item.when[1])} if item.when else {})
        for typed in ODD:
            if isinstance(item, Number | Cells):
                name = next(iter(item.keywords))
                refusal = check(tool(key, "preview", form | {name: typed}), typed)
                assert not (item.is_share and "'70%'" in refusal)
            elif isinstance(item, Grid) and form.get(item.name):
                table = with_cell(form[item.name], 1, typed)
                check(tool(key, "preview", form | {item.name: table}), typed)


@pytest.mark.parametrize(
    ("key", "form", "names", "entries"),
    [
        ("two-by-two", USING, ["use.share", "use.baseline"], ["-3.5", "12345"]),
        ("disease", DISEASE, ["year"], [*ODD, "1800", "2028.5"]),
        (
            "population",
            {"tables": [("r.csv", RATES), ("p.csv", PEOPLE)]},
            ["mortality_ratio", "until", "fit_from", "observed_until"],
            ["-3.5", "12345"],
        ),
        (
            "cohort",
            {"cohort": [("c.csv", as_csv(cohort("yes", "no", size=40)))], "use.smoking": "0", "baseline": "spline"},
            ["knots", "horizon"],
            ODD[1:],
        ),
    ],
)
def test_an_entry_that_cannot_be_used_is_refused_under_its_label(tool, key, form, names, entries):
    for name in names:
        for typed in entries:
            assert re.match(r"[A-Z][^.:]+: ", check(tool(key, "preview", form | {name: typed}), typed)), (name, typed)


@pytest.mark.parametrize(
    ("column", "typed", "heading"), [(0, "", "Âge"), (1, "-3.5", "Femmes"), (2, "12345", "Hommes")]
)
def test_a_typed_disease_names_the_cell_as_the_form_does(tool, column, typed, heading):
    form = DISEASE | {"prevalence_typed": with_cell(DISEASE["prevalence_typed"], column, typed)}
    assert check(tool("disease", "preview", form), typed)
    assert f"Prévalence, ligne 3, colonne {heading}" in tool("disease", "preview", form, "fr").json["texts"]["warning"]
