"""The manual agrees with itself, and with the project."""

import re

import yaml

from seeker.study.model import read_study
from tests.benchmarks.publishing import PLACE
from tests.manual.pages import PAGES, blocks, text_of
from tests.support.studies import ROOT

NUMBER = re.compile(r"(?<!after )(?<![\d,.])\d+(?:[,.]\d+)*")  # "after 2,000 replications" names a table


def anchors(page):
    prose = re.sub(r"```.*?```", "", text_of(page), flags=re.DOTALL)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in re.findall(r"(?m)^#+ (.*)", prose)}


def is_among(figure, others):
    """The README may give fewer digits."""
    decimals, zeros = len(figure.partition(".")[2]), 3 * figure.endswith(",000")
    value, *values = (float(each.replace(",", "")) for each in (figure, *others))
    return any(abs(value - other) <= 0.501 * 10 ** (zeros - decimals) for other in values)


def test_links_lead_somewhere():
    links = [
        (page, *link) for page in PAGES for link in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text_of(page))
    ]
    targets = [(page.name, page.parent / path if path else page, anchor) for page, path, anchor in links]
    assert len(targets) > 100
    assert [each for each in targets if not each[1].exists() or (each[2] and each[2] not in anchors(each[1]))] == []


def test_the_readme_lists_every_page():
    index = text_of("README.md").split("## Manual")[1]
    assert set(re.findall(r"\]\(docs/([^)]+)", index)) == {page.name for page in ROOT.glob("docs/*.md")}


def test_the_index_lists_every_example():
    examples = {path.parent.name for pattern in ("*/*.yaml", "*/*.ipynb") for path in (ROOT / "studies").glob(pattern)}
    assert set(re.findall(r"(?m)^\| \[[^]]+\]\(([^)]+)\)", text_of("studies/README.md"))) == examples


def test_the_reference_study_is_valid():
    page = ROOT / "docs" / "study-file.md"
    assert read_study(blocks(page, "yaml")[0], page).space.grid_size == 35 * 16 * 3 * 2


def test_the_readme_shows_the_study_that_init_writes():
    starter = yaml.safe_load(text_of("seeker/cli/starter/study.yaml"))
    assert yaml.safe_load(blocks("README.md", "yaml")[0]) | {"name": starter["name"]} == starter


def test_each_figure_in_the_readme_is_among_its_benchmarks_own():
    published = {}
    for place in PLACE.finditer(text_of("docs/benchmarks.md")):
        if place["block"] != "run":
            published.setdefault(place["section"], set()).update(NUMBER.findall(place[0].split("-->")[1]))
    places = list(PLACE.finditer(text_of("README.md").split("## Figures")[1]))
    figures = [(place["section"], each) for place in places for each in NUMBER.findall(place[0].split("-->")[1])]
    assert len(figures) > 50
    assert [(section, figure) for section, figure in figures if not is_among(figure, published[section])] == []
