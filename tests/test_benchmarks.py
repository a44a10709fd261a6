"""The benchmarks and the manual agree on where each figure goes."""

import pytest

from tests.benchmarks.publishing import PAGES, PLACE, publish
from tests.benchmarks.sections import SECTIONS

PAGE = """Before.
<!-- race: table -->
old

<!-- end -->
It is <!-- race: ratio -->1<!-- end --> and <!-- kills: ratio -->7<!-- end -->.
<!-- race: run -->
<!-- end -->
"""


def test_each_section_has_its_place_in_the_manual():
    places = [place for page in PAGES for place in PLACE.finditer(page.read_text("utf-8"))]
    assert {place["section"] for place in places} == set(SECTIONS)
    assert sorted(place["section"] for place in places if place["block"] == "run") == sorted(SECTIONS)


def test_a_section_rewrites_its_own_blocks_alone(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(PAGE)
    publish("race", {"table": r"| \1 |", "ratio": "2"}, 61, [page])
    before, run = page.read_text("utf-8").split("<!-- race: run -->\n")
    assert before == PAGE.partition("<!-- race: run")[0].replace("old", r"| \1 |").replace(">1<", ">2<")
    assert run.startswith("`make bench ONLY=race` took 2 minutes on ")


@pytest.mark.parametrize("blocks", [{"table": "new"}, {"table": "new", "ratio": "2", "more": "3"}])
def test_blocks_that_do_not_match_are_printed_and_not_written(tmp_path, capsys, blocks):
    page = tmp_path / "page.md"
    page.write_text(PAGE)
    with pytest.raises(SystemExit, match=r"ratio|more"):
        publish("race", blocks, 1, [page])
    assert page.read_text("utf-8") == PAGE
    assert "new" in capsys.readouterr().out
