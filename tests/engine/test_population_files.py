"""Long tables as people and spreadsheets save them: the right numbers, or a message that names the place."""

import pytest

import engine
from engine.demography.files import read_demography

RATES = "sex,age,year,value\nfemale,65,2020,0.0125\nfemale,66,2020,0.015\nfemale,65,2021,0.012\nfemale,66,2021,0.5\n"
PEOPLE = "sex,age,year,value\nfemale,65,2020,1200\nfemale,66,2020,1100\nfemale,65,2021,1250\nfemale,66,2021,980\n"


@pytest.fixture
def read(tmp_path):
    def women(rates=RATES, people=PEOPLE):
        for name, content in (("mortality.csv", rates), ("size.csv", people)):
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_demography(tmp_path / "mortality.csv", tmp_path / "size.csv")["female"]

    return women


def each_line(change, text=RATES):
    return "".join(",".join(change(line.split(","))) + "\n" for line in text.splitlines())


SEMICOLONS = RATES.replace(",", ";")
SAME_RATES = {
    "plain": RATES,
    "byte-order mark": RATES.encode("utf-8-sig"),
    "UTF-16 with tabs": RATES.replace(",", "\t").encode("utf-16"),
    "big-endian UTF-16": ("\ufeff" + RATES).encode("utf-16-be"),
    "Windows-1252 under a title": ("Mortalité, France\n\n" + RATES).encode("cp1252"),
    "Windows line ends": RATES.replace("\n", "\r\n"),
    "old Mac line ends": RATES.replace("\n", "\r"),
    "no last line end": RATES.strip(),
    "semicolons": SEMICOLONS,
    "decimal commas": SEMICOLONS.replace(".", ","),
    "bars": RATES.replace(",", "|"),
    "capitals": RATES.upper(),
    "initials": RATES.replace("female", "F"),
    "padding": RATES.replace(",", " , "),
    "quotes": each_line(lambda cells: [f'"{cell}"' for cell in cells]),
    "columns reversed": each_line(reversed),
    "other columns": each_line(lambda cells: ["note", *cells, ""]),
    "blank rows": RATES.replace("\n", "\n\n,,,\n"),
    "rows reversed": "\n".join([RATES.split()[0], *RATES.split()[:0:-1]]),
    "exponents": RATES.replace("0.0125", "1.25E-02"),
    "an open last age": RATES.replace(",66,", ",66+,"),
    "whole numbers with decimals": RATES.replace(",2020,", ",2020.0,"),
}


@pytest.mark.parametrize("content", SAME_RATES.values(), ids=SAME_RATES)
def test_every_spelling_gives_the_same_rates(read, content):
    table = read(content).mortality
    assert (table.first_age, table.first_year) == (65, 2020)
    assert table.values.tolist() == [[0.0125, 0.012], [0.015, 0.5]]


@pytest.mark.parametrize("space", [" ", "\u00a0", "\u202f"])
def test_spaces_may_separate_thousands(read, space):
    assert read(people=PEOPLE.replace("1200", f"1{space}200{space}000")).size.values[0, 0] == 1_200_000


BAD_RATES = {
    "a gap": (RATES.replace("female,66,2020,0.015\n", ""), "No row gives female, age 66, year 2020, which"),
    "age groups": (RATES.replace(",66,", ",70,"), "No row gives female, age 66–69, year 2020, which"),
    "a duplicate": (RATES + "F,65,2020,0.1\n", "line 6, column value: The same sex, age and year (female, 65"),
    "an empty cell": (RATES.replace("0.015", ""), "line 3, column value: This cell is empty. Enter a number"),
    "nan": (RATES.replace("0.015", "nan"), "line 3, column value: Found 'nan'. Enter a plain number"),
    "overflow": (RATES.replace("0.015", "1e999"), "line 3, column value: Found '1e999'. Enter deaths per person-year"),
    "a percentage": (RATES.replace("0.015", "1.5%"), "line 3, column value: Found '1.5%'. Enter a plain number"),
    "negative": (RATES.replace("0.015", "-0.015"), "line 3, column value: Found '-0.015'. Enter deaths per"),
    "per thousand": (RATES.replace("0.015", "15"), "divide a rate per 1,000 by 1,000"),
    "a split number": (RATES.replace("0.015", "0,015"), "line 3: Found 5 cells under 4 column names."),
    "two decimal marks": (SEMICOLONS.replace("0.015", "0,015"), "line 3, column value: Found '0,015'."),
    "a coded sex": (RATES.replace("female", "2"), "line 2, column sex: Sex is written as a code."),
    "half an age": (RATES.replace(",65,", ",65.5,"), "line 2, column age: Found '65.5'. Write an age"),
    "a short year": (RATES.replace("2020", "20"), "line 2, column year: Found '20'. Enter a whole number from 1750"),
    "another header": (RATES.replace("value", "score"), "No header names the columns sex, age, year, value"),
    "a repeated column": (each_line(lambda cells: [*cells, cells[-1]]), "line 1: Two columns are named value."),
    "no rows": ("sex,age,year,value\n", "The table has a header but no rows."),
    "nothing": ("", "No header names the columns"),
    "a broken workbook": (b"PK\x03\x04\x00\x00", "The file is damaged, locked by a password, or not a table."),
    "a picture": (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "This is not a text file."),
}


@pytest.mark.parametrize(("content", "message"), BAD_RATES.values(), ids=BAD_RATES)
def test_a_fault_is_named_with_its_file_and_place(read, tmp_path, content, message):
    with pytest.raises(engine.InputError) as error:
        read(content)
    assert str(error.value).startswith(f"population.mortality: {tmp_path / 'mortality.csv'}: ")
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PEOPLE.replace(",", ";").replace("1200", "1.200"), "'1.200' could be a decimal or a number of thousands"),
        (PEOPLE.replace(",", ";").replace("1200", "1,200"), "'1,200' could be a decimal or a number of thousands"),
        (PEOPLE.replace("1200", '"1,200"'), "Convert the file with burdenscope demography import."),
        (PEOPLE.replace("1200", "-1"), "Found '-1'. Enter the number of people alive on 1 January."),
    ],
    ids=["point", "comma", "quoted comma", "negative"],
)
def test_a_doubtful_count_is_not_guessed(read, content, message):
    with pytest.raises(engine.InputError, match=r"population\.size: .*size\.csv: line 2, column value") as error:
        read(people=content)
    assert message in str(error.value)


def test_the_tables_need_a_sex_in_common(read):
    with pytest.raises(engine.InputError, match="The two tables have no sex in common"):
        read(RATES.replace("female", "male"))


@pytest.mark.parametrize("name", ["absent.csv", "."], ids=["absent", "a folder"])
def test_an_unreadable_path_is_explained(tmp_path, name):
    with pytest.raises(engine.InputError, match=r"The file cannot be read \(.+\)\. Check its path"):
        read_demography(tmp_path / name, tmp_path / name)


def test_a_changed_file_is_read_again(read):
    assert read().size.values[0, 0] == 1200
    assert read(people=PEOPLE.replace("1200", "12000")).size.values[0, 0] == 12000


def test_titles_and_other_columns_cannot_change_what_the_four_columns_mean(read):
    lines = each_line(lambda cells: [*cells, *(["country", "deaths"] if "sex" in cells else [cells[2], "9"])])
    assert read("Quotients per 1000, by age reached\n" + lines).mortality.values[0].tolist() == [0.0125, 0.012]


def test_a_file_of_the_other_kind_is_refused(read):
    with pytest.raises(engine.InputError, match=r"mortality\.csv.*: By its titles and columns, this is not the table"):
        read(PEOPLE.replace("value", "population"))
