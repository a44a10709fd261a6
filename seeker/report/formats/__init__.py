"""Terminal, Markdown, HTML, SVG and CSV."""
