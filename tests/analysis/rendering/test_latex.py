"""The LaTeX files, in pdfLaTeX."""

import re
import shutil
import subprocess

import pytest

from tests.analysis.made_up import AWKWARD

pytestmark = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")),
    reason="pdflatex or pdftotext is not installed",
)


def compiled(body, options, folder):
    """The text of an article that must compile with nothing sticking out."""
    preamble = f"\\documentclass[{options}]{{article}}\\usepackage{{booktabs}}"
    if "landscape" in options:
        preamble += "\\textwidth=480pt\\textheight=550pt\\pdfpagewidth=30cm\\pdfpageheight=30cm"
    (folder / "all.tex").write_text(f"{preamble}\\begin{{document}}\n{body}\\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    outcome = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert outcome.returncode == 0, outcome.stdout[-2000:]
    assert not re.findall("Overfull.*|Float too large.*", outcome.stdout)
    return subprocess.check_output(["pdftotext", folder / "all.pdf", "-"], text=True)


@pytest.mark.parametrize("options", ["10pt", "twocolumn", "12pt,twocolumn", "12pt,landscape"])
def test_every_table_fits_the_page_with_booktabs_alone(options, full_report, tmp_path):
    files = [full_report / "setup.tex", *sorted((full_report / "tables").glob("*.tex"))]
    body = "\n\n".join(path.read_text("ascii") for path in files)
    text = compiled(body, options, tmp_path)
    assert all(label in text for label in (AWKWARD[0], "b & 50%", "=1+1"))


@pytest.mark.parametrize("kind", ["table", "table*"])
def test_a_table_of_several_pages_goes_on_in_further_floats(kind, full_report, tmp_path):
    shutil.copy(full_report / "tables/instances.tex", tmp_path)
    body = f"\\begin{{{kind}}}\\centering\\caption{{Results}}\\input{{instances}}\\end{{{kind}}}"
    assert "(continued)" in compiled(body, "twocolumn", tmp_path)


def test_a_split_table_keeps_every_column_and_explains_its_short_labels(full_report):
    code = (full_report / "tables/per_instance.tex").read_text("ascii")
    narrowest = code.rpartition("\\else")[2]
    headings = re.findall(r"\\cmidrule.*\n(.*)", narrowest)
    assert all(heading.startswith("Instance & ") for heading in headings)
    # 61 rows take two or more tabulars for each block of columns.
    assert sum(heading.count("Hits") for heading in set(headings)) >= 2
    assert all(f"../ga-{number}" in narrowest for number in range(1, 5))
    assert re.search(r"\.\./ga-1\s+is\s+\.\./", code)
    assert "\\textbf{" in narrowest
