"""What the page's charts share: their style, and their form as inline SVG."""

import io
import re
import warnings
from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, ParamSpec

from seeker.phrases import printable, shortened

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Arguments = ParamSpec("_Arguments")
BLUE, GREEN, GREY = "#2b6cb0", "#1b7f4d", "#9aa6b2"
_STYLE = {
    "svg.fonttype": "none", "text.parse_math": False, "font.size": 9, "axes.spines.top": False,
    "axes.spines.right": False, "axes.formatter.limits": (-4, 8), "legend.frameon": False,
}  # fmt: skip


def as_svg(draw: Callable[_Arguments, "Figure"]) -> Callable[_Arguments, str]:
    @wraps(draw)
    def svg(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> str:
        from matplotlib.style import context

        style: Any = _STYLE | {"svg.hashsalt": draw.__name__}
        # A notebook's own style is set aside. The browser sets the text, so letters that the font lacks do no harm.
        with context(style, after_reset=True), warnings.catch_warnings(action="ignore"), io.StringIO() as file:
            draw(*arguments, **keywords).savefig(
                file, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"])
            )
            text = file.getvalue()
        text = re.sub(r' xmlns(:\w+)?="[^"]*"', "", text[text.index("<svg") :], count=2)
        # Its one rule, for `*`, would hold for the whole page.
        return re.sub("<style.*?</style>", "", text, count=1).replace("<svg", '<svg stroke-linejoin="round"', 1)

    return svg


def canvas(height: float) -> "Figure":
    from matplotlib.figure import Figure

    return Figure(figsize=(8, height), layout="constrained")


def label_of(text: str, most: int = 24) -> str:
    return shortened(printable(text), most)
