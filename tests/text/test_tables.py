import csv

import numpy as np
import pytest

from frpexp.core.errors import InputError, InputWarning
from frpexp.text.cells import protect
from frpexp.text.tables import read_table

CLEAN = "file,index,value\na,0,1234.5\nb,1,-2\n"
SAVED = {
    "clean": CLEAN,
    "decimal commas": "file;index;value\na;0;1234,5\nb;1;-2\n",
    "grouped by points": "file;index;value\na;0;1.234,5\nb;1;−2\n",
    "grouped by commas": 'file,index,value\na,0,"1,234.5"\nb,1,-2\n',
    "grouped by spaces": "file;index;value\na;0;1\xa0234,5\nb;1;-2\n",
    "tabs": CLEAN.replace(",", "\t"),
    "declared delimiter": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Best values, 2024\n\n" + CLEAN,
    "padded title": "Best values,,\n,,\n" + CLEAN,
    "notes": "Exported by,Ada\nRows,2\n" + CLEAN,
    "group names": "instance,,result\n" + CLEAN,
    "empty rows": "file,index,value\n\na,0,1234.5\n,,\n  \nb,1,-2\n,,\n",
    "case and spaces": " File , INDEX,Value \na , 0, 1.2345e3\n b,1.0,-2",
    "last delimiter": CLEAN.replace("\n", ",\n"),
    "two files joined": "file,index,value\na,0,1234.5\nfile,index,value\nb,1,-2\n",
}


@pytest.fixture
def table(tmp_path):
    def read(text, expect=()):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return read_table(tmp_path / "t.csv", expect)

    return read


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("expect", [(), ("file", "value")])
def test_each_way_to_save_gives_the_clean_table(table, form, expect):
    read = table(SAVED[form], expect)
    assert read.texts("file") == ["a", "b"]
    assert read.numbers("index").tolist() == [0, 1]
    assert read.numbers("value").tolist() == [1234.5, -2]


@pytest.mark.parametrize(
    ("text", "header"),
    [(",a,b\nx,1,2\ny,3,4", ["", "a", "b"]), ("Title\nset,50,100\nx,1,2", ["set", "50", "100"])],
)
def test_a_header_may_have_an_empty_corner_or_numbers(table, text, header):
    assert table(text).header == header


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("k;v\na;1,234\nb;5", [1.234, 5]),
        ("k;v\na;1.234\nb;5", [1.234, 5]),
        ("k;v\na;1.234\nb;0,5", [1234, 0.5]),
        ('k,v\na,"1,234"\nb,0.5', [1234, 0.5]),
        ('k,v\n"1,2",1.234\nb,5', [1.234, 5]),
        ("k,v\na,12.5%\nb,n/a", [0.125, np.nan]),
    ],
)
def test_the_rest_of_the_table_says_what_a_mark_means(table, text, values):
    np.testing.assert_array_equal(table(text).numbers("v"), values)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('k,v\na,"1,234"\nb,5', "line 2, column 'v': '1,234' is ambiguous"),
        ("k;v\n0,5;1.234\n1,5;5", "line 2, column 'v': '1.234' is ambiguous"),
        ("k,v\na,1\n\nb,#DIV/0!", "line 4, column 'v': expected a number"),
        ("k,v\na,1_0", "expected a number"),
        ("k,v\na,10²", "expected a number"),
        ("k,v\na,1\nb,1,5\nc,2", "line 3 has 3 cells, but the header has 2"),
        ("k,v\na,1,5\nb,2,5\nc,3,5", "line 2 has 3 cells, but the header has 2"),
        ('k,v\n"a,1\nb,2', "line 2: a quote is not closed"),
        ("k,v,V\na,1,2", "columns 2 and 3 are both called 'v'"),
        ("k,v\n", "no rows under the header"),
    ],
)
def test_what_is_ambiguous_or_broken_is_named(table, text, cause):
    with pytest.raises(InputError, match=cause):
        table(text, ["v"]).numbers("v")


def test_a_total_is_left_out_and_a_short_row_is_pointed_out(table):
    with pytest.warns(InputWarning, match="line 4: the row 'Average'"):
        assert table(CLEAN + "Average,,616\n").lines == [2, 3]
    with pytest.warns(InputWarning, match="line 4: fewer cells"):
        assert np.isnan(table(CLEAN + "c,2").numbers("value")[2])


def test_protected_text_is_no_formula_and_comes_back(tmp_path):
    texts = ["=1+1", "@SUM(A1)", "-a", "+b", "'=quoted", "it's", "two\nlines", "-1.5"]
    assert [protect(text)[0] for text in texts] == [*"'''''", "i", "t", "-"]
    with (tmp_path / "t.csv").open("w", newline="") as stream:
        csv.writer(stream).writerows([["text", "n"], *([protect(text), 1] for text in texts)])
    assert read_table(tmp_path / "t.csv").texts("text") == texts
