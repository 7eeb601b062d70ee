"""HTML pages that need no network and run no script."""

import functools
import html
import re
from collections.abc import Iterable, Sequence

import mistune
from latex2mathml.converter import convert

from rfedu._markdown import StandaloneRenderer
from rfedu._text import maths_on_one_line

_STYLE = """
body{font:16px/1.5 system-ui,sans-serif;color:#222;max-width:54em;margin:2em auto;padding:0 1em}
h2{margin-top:1.8em;border-top:1px solid #ddd;padding-top:.8em}
table{border-collapse:collapse;margin:1em 0}
td,th{padding:.25em .8em;border-bottom:1px solid #ddd;text-align:left;vertical-align:top}
pre{background:#f5f5f5;padding:.7em;white-space:pre-wrap;overflow-wrap:anywhere;font-size:14px}
img{max-width:100%}
.box{border-left:5px solid #0072B2;padding:.2em .9em;margin:.8em 0;background:#f7fafc}
.box p,.box ol{margin:.3em 0;overflow-wrap:anywhere}
.call{max-height:9em;overflow:auto;user-select:all;background:#eceff1}
.full{border-color:#009E73}.part{border-color:#E69F00}.none{border-color:#D55E00}
.bar{display:inline-block;height:.9em;background:#0072B2;margin-right:.5em}
"""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


class Html(str):
    """Text that is already HTML. Any other text is escaped."""


def escaped(text: object) -> Html:
    return text if isinstance(text, Html) else Html(html.escape(str(text)))


def tag(name: str, *content: object, look: str = "") -> Html:
    attribute = f' class="{look}"' if look else ""
    return Html(f"<{name}{attribute}>{''.join(map(escaped, content))}</{name}>")


def picture(address: str, name: str) -> Html:
    return Html(f'<p><img src="{html.escape(address)}" alt="{html.escape(name)}"></p>')


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Html:
    body = [tag("tr", *(tag("td", value) for value in row)) for row in rows]
    return tag("table", tag("tr", *(tag("th", name) for name in header)), *body)


def page(title: str, *content: object) -> str:
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"{tag('title', title)}<style>{_STYLE}</style></head>"
        f"{tag('body', tag('h1', title), *content)}</html>\n"
    )


@functools.lru_cache(maxsize=256)
def markdown(text: str) -> Html:
    """The instructor's Markdown. Students' text never comes here: it is shown as it was typed."""
    return Html(_render(maths_on_one_line(text)))


class _Renderer(StandaloneRenderer):
    def inline_math(self, text: str) -> str:
        return _mathml(text, "inline")

    def block_math(self, text: str) -> str:
        return _mathml(text, "block")


def _mathml(latex: str, display: str) -> str:
    try:
        # The namespace is implied in HTML, and would look like an outside address.
        return re.sub(r' xmlns="[^"]*"', "", convert(latex, display=display))
    except Exception:  # the converter has no common base class for its errors
        return tag("code", latex)


_render = mistune.create_markdown(renderer=_Renderer(escape=True), plugins=["math", "table"])
