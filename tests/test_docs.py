"""The manual's examples run, its generated parts are current, and its equations are set rightly."""

import doctest
import re
import runpy
from pathlib import Path
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import pytest

import netdemic as nd

ROOT = Path(__file__).parents[1]
GALLERY = ROOT / "docs/gallery.md"
PAGES = [ROOT / "README.md", *sorted(set(ROOT.glob("docs/*.md")) - {GALLERY})]


@pytest.fixture
def follow(cli):
    """Do what a page says, beside the example school. Returns the names that its code defines."""
    runpy.run_path(str(ROOT / "examples/synthetic_school.py"))

    def run(page):
        text, names = page.read_text("utf-8"), {}
        for language, code in re.findall(r"```(\w+)\n(.*?)```", text, re.S):
            if language == "python":
                exec(code, names)
            elif language in ("toml", "csv"):
                Path(code.split()[1]).write_text(code)
            elif language == "sh":
                for line in re.findall(r"^netdemic (.*)", code.replace("\\\n", ""), re.M):
                    cli(line)
            plt.close("all")
        assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0
        assert all((page.parent / link).exists() for link in re.findall(r"\]\(([^\s#)]+)", text))
        return names

    return run


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run_and_the_links_lead_somewhere(page, follow):
    follow(page)


def test_the_gallery_draws_its_pictures_and_they_show_what_it_says(follow):
    names = follow(GALLERY)
    shown = re.findall(r"\]\(pictures/(.*)\)", GALLERY.read_text("utf-8"))
    assert sorted(shown) == sorted(path.name for path in Path().glob("*.png"))
    assert [*names["holding"].values()] == [["triples", "star", "pairs"], ["triples"], ["star"], []]
    for model in ("compact-pairwise", "mean-field"):
        assert nd.endemic_level(names["hubs"], names["sis"], model) == 0
    assert names["lasting"].extinct.mean() < 0.2


def test_the_generated_parts_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs/refresh.py"))["refreshed"]():
        assert path.read_text("utf-8") == text, "Run python docs/refresh.py."


def test_the_reference_has_every_name():
    text = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in nd.__all__ if not re.search(rf"`{name}\b", text)] == []


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[.*\]\(docs/(.*?)\) \|", PAGES[0].read_text("utf-8"), re.M)
    assert sorted(listed) == sorted({page.name for page in ROOT.glob("docs/*.md")} - {"index.md"})


@pytest.mark.parametrize(
    ("plain", "built"),
    [
        ("ẋ_{s,i} = −βθ₂^k", "msub(mover(x, ˙), s,i)=−βmsup(msub(θ, 2), k)"),
        ("d[SI]/dt += a − γ(1 − θ)/β", "mfrac(d[SI], dt)+=a−mfrac(γ(1−θ), β)"),
        ("Σ k x_k / Σ x_k", "mfrac(∑kmsub(x, k), ∑msub(x, k))"),
        ("Σ_b x_b/y_b", "msub(∑, b)msub(x, b)/msub(y, b)"),  # y must stay under the sum.
    ],
)
def test_equations_keep_their_meaning_as_mathml(plain, built):
    def spelled(element):
        parts = [spelled(child) for child in element]
        if element.tag in ("math", "mrow") or not parts:
            return element.text or "".join(parts)
        return f"{element.tag}({', '.join(parts)})"

    typeset = runpy.run_path(str(ROOT / "docs/site/formulas.py"))["typeset"]
    assert spelled(ElementTree.fromstring(typeset(plain))) == built
