import pytest

from frpexp.core.errors import InputError
from frpexp.formats.best_known import read_best_known


@pytest.mark.parametrize(
    ("text", "asked", "value"),
    [
        ("file,index,value\na.txt,0,1\na.txt,1,2", ("data/a.txt", 1, "a-1"), 2),
        ("Best values\n\nFile ; Index;Best Known\nA.TXT;1;2,5", ("a.txt", 1, None), 2.5),
        ("file,value\np0033,7", ("p0033.mps.gz", 0, "p0033"), 7),
        ("file,value\nsmall\\a.txt,1\nlarge\\a.txt,2", ("data/large/a.txt", 0, None), 2),
        ("instance,optimum\nWEING1.DAT,5\nWEING2,6", ("mknap2.txt", 2, "WEING1"), 5),
        ("name,value\np0033.mps,7", ("p0033.mps", 0, "other"), 7),
        ("file,name,value\na.txt,P,1\na.txt,Q,2", ("a.txt", 1, "Q"), 2),
        ("file,status,value\na.txt,infeasible,\nb.txt,optimal,0", ("a.txt", 0, None), None),
        ("file,value\na.txt,1", ("a.txt", 3, "a-3"), None),
        ("file,index,name,value\na.txt,0,P,1", ("b.txt", 0, "P"), None),
    ],
)
def test_a_value_is_found_by_file_index_or_name_and_never_for_another(saved, text, asked, value):
    assert read_best_known(saved(text)).value(*asked) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("file,value\na.txt,1\na.txt,2", "lines 2 and 3 differ on a.txt"),
        ("file,score\na.txt,1", "expected a column `value`"),
        ("file,index,value\na.txt,0.5,1", "line 2: the index must be a whole number"),
        ("file,value\na.txt,inf", "line 2: the value must be finite"),
        ("file,value\na.txt,1\n,2", "line 3: a value with neither"),
    ],
)
def test_a_table_that_is_unclear_is_refused(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_best_known(saved(text)).value("a.txt", 0, None)
