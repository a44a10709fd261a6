"""A section's blocks go between `<!-- SECTION: BLOCK -->` and `<!-- end -->`, wherever the manual has those."""

import math
import platform
import re
import sys
from pathlib import Path

from seeker.phrases import counted
from seeker.workers.machine import usable_cores
from tests.support.studies import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PLACE = re.compile(r"<!-- (?P<section>\w+): (?P<block>\w+) -->(?P<edge>\n?).*?<!-- end -->", re.DOTALL)


def publish(section, blocks, seconds, pages=PAGES):
    """The block `run` says how they were made. All are printed first, so that no error here costs a measurement."""
    took = counted(math.ceil(seconds / 60), "minute")
    blocks = blocks | {"run": f"`make bench ONLY={section}` took {took} on {_machine()}."}
    print(*blocks.values(), sep="\n\n", end="\n\n", flush=True)
    texts = {page: page.read_text(encoding="utf-8") for page in pages}
    places = {
        place["block"] for text in texts.values() for place in PLACE.finditer(text) if place["section"] == section
    }
    if unmatched := places ^ blocks.keys():
        sys.exit(f"The manual and `{section}` differ in the blocks {', '.join(sorted(unmatched))}. Nothing is written.")

    def filled(place):
        if place["section"] != section:
            return place[0]
        # Markdown takes a line that follows a table for one of its rows.
        before, after = ("\n", "\n\n") if place["edge"] else ("", "")
        return f"<!-- {section}: {place['block']} -->{before}{blocks[place['block']]}{after}<!-- end -->"

    for page, text in texts.items():
        page.write_text(PLACE.sub(filled, text), encoding="utf-8")


def _machine():
    details = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", details.read_text("utf-8")) if details.exists() else None
    processor = named[1] if named else platform.machine()
    python = ".".join(platform.python_version_tuple()[:2])
    return f"{counted(usable_cores(), 'core')} ({processor}, {platform.system()}, Python {python})"
