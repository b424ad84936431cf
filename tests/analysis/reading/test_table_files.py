"""Anyone's CSV: its forms give the same comparison, and its mistakes are named."""

import pytest

from frpexp.analysis import compare, summary
from frpexp.core.errors import InputError, InputWarning

WIDE = "instance,élan,b\ni1,1.5,2.25\ni2,3.5,1.25\ni3,0.5,4.75\n"
LONG = "instance,method,gap_to_best\n" + "".join(
    f"{row.split(',')[0]},{method},{value}\n"
    for row in WIDE.splitlines()[1:]
    for method, value in zip(("élan", "b"), row.split(",")[1:], strict=True)
)
FORMS = {
    "plain": lambda text: text.encode(),
    "byte-order mark and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ",").encode(),
    "title and empty rows": lambda text: ("My results\n\n" + text.replace("\n", "\n,,\n")).encode(),
    "other case": lambda text: text.replace("instance", " Instance ").replace("gap_to_", "Gap To ").encode(),
}


@pytest.fixture
def saved(tmp_path):
    def save(content, name="my results.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("text", [WIDE, LONG], ids=["wide", "long"])
def test_every_form_gives_the_same_comparison(saved, text, form):
    comparison = compare(saved(FORMS[form](text)))
    assert comparison.ranks == pytest.approx({"élan": 4 / 3, "b": 5 / 3})
    assert comparison.pairs["difference"][0] == pytest.approx((5.5 - 8.25) / 3)


def test_options_name_the_columns(saved):
    path = saved("case,who,try,secs,end\nx,a,1,1,Optimal\nx,a,2,9,Time Limit\nx,b,1,4,SOLVED\n")
    columns = {"instance": "case", "method": "who", "seed": "try", "time": "secs", "status": "end"}
    options = {f"{role}_column": name for role, name in columns.items()}
    assert compare(path, **options).ranks == {"b": 1, "a": 2}
    assert compare(path, metric="secs", **options).ranks == {"b": 1, "a": 2}


def test_objectives_give_gaps_in_the_sense_that_is_stated(saved):
    path = saved("Problem,Algorithm,Objective\nx,a,100\nx,b,80\n")
    assert summary(path, maximize=True).set_index("method")["gap_to_best"].to_dict() == {"a": 0, "b": 0.2}
    assert summary(path).set_index("method")["gap_to_best"].to_dict() == {"a": 0.2, "b": 0}
    path = saved("problem,solver,objective,sense\nx,a,100,Maximise\nx,b,80,Maximise\ny,a,4,min\ny,b,5,min\n")
    assert compare(path).ranks == {"a": 1, "b": 2}


def test_words_in_a_wide_table_are_statuses(saved):
    comparison = compare(saved("name,a,b\nx,Timeout,7\ny,1,not run\nz,1,2\n"))
    assert (comparison.instances, comparison.ranks) == (2, {"a": 1.5, "b": 1.5})


def test_an_empty_cell_is_a_failure_and_is_said_to_be(saved):
    with pytest.warns(InputWarning, match="line 2: 'a' has no number"):
        assert compare(saved("name,a,b\nx,,7\n")).ranks == {"b": 1, "a": 2}


def test_a_wide_table_without_names_keeps_its_first_method(saved):
    assert list(compare(saved("a,b\n0.5,0.7\n0.1,0.2\n")).ranks) == ["a", "b"]
    assert list(compare(saved("id,a,b\n1,0.5,0.7\n2,0.1,0.2\n")).ranks) == ["a", "b"]


def test_labels_that_look_like_numbers_or_gaps_stay_labels(saved):
    comparison = compare(saved("instance,method,cost\n01,NA,1\n01,1e3,2\n1,NA,1\n1,1e3,2\n"))
    assert (comparison.instances, list(comparison.ranks)) == (2, ["NA", "1e3"])


def test_a_column_of_remarks_is_left_out_but_one_of_failures_is_not(saved):
    with pytest.warns(InputWarning, match="'Remarks' has no numbers"):
        assert compare(saved("name,a,b,Remarks\nx,error,7,checked\ny,timeout,2,\n")).ranks == {"b": 1, "a": 2}


def test_labels_that_differ_only_in_spelling_are_warned_of(saved):
    with pytest.warns(InputWarning, match="line 3: 'X' is taken to differ from 'x'"):
        assert compare(saved("instance,method,cost\nx,a,1\nX,a,2\n")).instances == 2


def test_where_chooses_rows(saved):
    path = saved("instance,method,n,cost\nx,a,5,1\nx,b,5,2\nx,a,6,4\nx,b,6,3\n")
    assert compare(path, metric="cost", where={"n": "6"}).ranks == {"b": 1, "a": 2}


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (LONG + "i2,b,7\n", {}, r"line 8: duplicate of line 5 \(instance 'i2', method 'b'"),
        (WIDE + "i1,1,2\n", {}, r"line 5: duplicate of line 2 \(instance 'i1'"),
        (LONG.replace("3.5", "3.5x"), {}, r"line 4, column 'gap_to_best': expected a number, got '3.5x'"),
        (WIDE.replace("1.25", "oops"), {}, r"line 3, column 'b': expected a number, got 'oops'"),
        (LONG.replace("instance", "thing"), {}, "no column 'instance'; name it with --instance-column"),
        (LONG.replace("method", "who"), {}, "no column 'method'; name it with --method-column"),
        ("instance,who,cost\nx,a,1\nx,b,2\n", {}, "if 'who' names the methods"),
        (LONG, {"metric": "gap_to_bets"}, "no column 'gap_to_bets'; did you mean 'gap_to_best'"),
        (LONG, {"seed_column": "rep"}, "no column 'rep'"),
        ("instance,method,p,q\nx,a,1,2\n", {}, "name the one to compare with --metric, from p and q"),
        ("instance,method,cost\nx,a,1\ny,a,2x\n", {}, "line 3, column 'cost': expected a number, got '2x'"),
        (LONG.replace("i3,b", "i3,"), {}, "line 7: column 'method' is empty"),
        ("instance,a,a\nx,1,2\n", {}, "two columns are called 'a'"),
        ("instance,method,runtime\nx,a,-1\n", {}, "line 2: the runtime is negative"),
        ("instance,method,objective\n", {}, "no rows"),
    ],
)
def test_mistakes_are_named_with_their_file(saved, text, options, message):
    with pytest.raises(InputError, match=message) as caught:
        compare(saved(text), **options)
    assert "my results.csv" in str(caught.value)
