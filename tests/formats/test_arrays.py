import io

import numpy as np
import pytest

from frpexp.core.errors import InputError, InputWarning
from frpexp.formats import read_problem, referenced_files
from frpexp.formats.arrays import read_array
from tests.formats.samples import EXPECTED, SAMPLES, numbers

MATRIX = [[1.5, 2, 3], [4, 5, -6]]


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


MATRICES = {
    "commas": "1.5,2,3\n4,5,-6\n",
    "semicolons": "1,5;2;3\r\n4;5;-6\r\n;;\r\n",
    "savetxt": "# made by numpy\n1.5e+00 2.0e+00 3.0e+00\n4.0e+00 5.0e+00 -6.0e+00\n",
    "spaces and decimal commas": "1,5  2 3\n  4 5 -6\n",
    "title and header": "Weights in 2024\n\na,b,c\n1.5,2,3\n4,5,-6\n",
    "labels": "row,a,b,c\nraw wood,1.5,2,3\nsteel,4,5,-6\n",
    "labels on the right": "c,b,a,row\n3,2,1.5,wood\n-6,5,4,steel\n",
    "pandas": ",0,1,2\n0,1.5,2,3\n1,4,5,-6\n",
    "columns in another order": "C,a,b\n3,1.5,2\n-6,4,5\n",
    "npy": npy(np.array(MATRIX, dtype=np.float32)),
    "npy by columns": npy(np.asfortranarray(MATRIX)),
}


@pytest.mark.parametrize("form", MATRICES)
def test_each_way_to_save_a_matrix(saved, form):
    assert read_array(saved(MATRICES[form]), names=["a", "b", "c"]).tolist() == MATRIX


@pytest.mark.parametrize(
    "text",
    ["1,2.5,3", "1\n2.5\n3", "profit\n1\n2,5\n3", "1\n2,5\n3", "item;profit\nc;3\na;1\nb;2,5", "1 2.5 3"],
)
def test_each_way_to_save_a_vector(saved, text):
    assert read_array(saved(text), names=["a", "b", "c"], n=3).tolist() == [1, 2.5, 3]


def test_a_total_is_not_one_more_number(saved):
    with pytest.warns(InputWarning, match="line 4: the row 'Total'"):
        assert read_array(saved("item,profit\na,1\nb,2\nTotal,3\n")).tolist() == [1, 2]


def test_one_comma_a_line_is_two_columns_for_two_variables_only(saved):
    assert read_array(saved("1,5\n2,5\n"), n=2).tolist() == [[1, 5], [2, 5]]
    with pytest.warns(InputWarning, match="one column with decimal commas"):
        assert read_array(saved("1,5\n2,5\n3,5"), n=3).tolist() == [1.5, 2.5, 3.5]


REFUSED = {
    "line 2 has 2 cells, but line 1 has 3": "1,2,3\n4,5\n",
    "line 2, column 2: the cell has no number": "1,2,3\n4,,6\n",
    "line 1, column 2: expected a number, got '2o'": "1,2o,3\n4,5,6\n",
    "line 2, column 2: expected a number, got '#N/A'": "item,profit\na,#N/A\nb,2\nc,3\n",
    "no numbers": "a,b\n",
    "holds object": npy(np.array([{}])),
    "truncated: the header promises": npy(np.ones(50))[:-8],
    "within the limit": npy(np.ones(1)).replace(b"(1,), }         ", b"(1000000000,), }"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_the_cell_or_the_cause(saved, cause):
    with pytest.raises(InputError, match=cause):
        read_array(saved(REFUSED[cause]))


def test_a_problem_takes_its_numbers_from_the_files_beside_it(saved):
    files = [
        saved("Item;Profit\na;10\nb;7,5\nc;12\nd;3\n", "mes objets.csv"),
        saved(npy([[4, 3, 6, 1]]), "w.npy"),
    ]
    text = (
        SAMPLES["yaml"].replace("[10, 7.5, 12, 3]", "mes objets.csv#profit").replace("[4, 3, 6, 1]", "w.npy")
    )
    assert numbers(read_problem(saved(text))) == EXPECTED
    assert referenced_files(saved(text)) == files
    files[1].unlink()
    with pytest.raises(InputError, match=r"constraints\[0\].coefficients: .* there is no file 'w.npy'"):
        read_problem(saved(text))


def test_the_shipped_example_has_the_numbers_of_its_files(examples):
    problem = read_problem(examples / "side-files/portfolio.yaml")
    assert problem.objectives[0].coefficients.covariance[2].tolist() == [0, 0, 900, -60, 0]
    assert numbers(problem)["matrix"] == [[40, 65, 80, 30, 55], [5, 8, 11, 4, 7], [1, 3, 3, 1, 2]]
