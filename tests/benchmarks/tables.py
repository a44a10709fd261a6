"""Figures as Markdown."""

import numpy as np


def table(headers, rows):
    lines = [f"| {' | '.join(map(str, row))} |" for row in (headers, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(headers), *lines[1:]])


def with_error(values, digits=1):
    """The mean and its standard error."""
    if len(values) < 2:
        return f"{values[0]:.{digits}f}"
    return f"{np.mean(values):.{digits}f} ± {np.std(values, ddof=1) / np.sqrt(len(values)):.{digits}f}"


def mean_in(cell):
    """Of a cell that begins with one."""
    return float(cell.split()[0].replace(",", ""))
