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


@pytest.mark.parametrize("options", ["10pt", "twocolumn", "12pt,twocolumn", "12pt,landscape"])
def test_every_table_fits_the_page_with_booktabs_alone(options, full_report, tmp_path):
    files = [full_report / "setup.tex", *sorted((full_report / "tables").glob("*.tex"))]
    body = "\n\n".join(path.read_text("ascii") for path in files)
    preamble = f"\\documentclass[{options}]{{article}}\\usepackage{{booktabs}}"
    if "landscape" in options:
        preamble += "\\textwidth=480pt\\textheight=550pt\\pdfpagewidth=30cm\\pdfpageheight=30cm"
    (tmp_path / "all.tex").write_text(f"{preamble}\\begin{{document}}\n{body}\\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    outcome = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert outcome.returncode == 0, outcome.stdout[-2000:]
    assert not re.findall("Overfull.*", outcome.stdout)
    text = subprocess.check_output(["pdftotext", tmp_path / "all.pdf", "-"], text=True)
    assert all(label in text for label in (AWKWARD[0], "b & 50%", "=1+1"))


def test_a_split_table_keeps_every_column_and_explains_its_short_labels(full_report):
    code = (full_report / "tables/per_instance.tex").read_text("ascii")
    narrowest = code.rpartition("\\else")[2]
    headings = re.findall(r"\\cmidrule.*\n(.*)", narrowest)
    assert all(heading.startswith("Instance & ") for heading in headings)
    # 61 rows take two or more tabulars for each block of columns.
    assert sum(heading.count("Hits") for heading in set(headings)) >= 2
    assert all(f"../ga-{{}}{number}" in narrowest for number in range(1, 5))
    assert re.search(r"\.\./ga-\{\}1\s+is\s+\.\./", code)
    assert "\\textbf{" in narrowest
