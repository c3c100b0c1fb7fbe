"""Keeping other web sites away from a page that moves hardware and writes files."""

import re

from aiohttp import web
from aiohttp.typedefs import Handler

_LOOPBACK = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]{1,5})?", re.IGNORECASE)
_HEADERS = {
    # Inline styles are Matplotlib's and the heat tables'. No inline script may run.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",  # or an upgrade would mix old scripts with new
}


@web.middleware
async def own_page_only(request: web.Request, handler: Handler) -> web.StreamResponse:
    """The Host check defeats DNS rebinding, and the Origin check requests from other pages."""
    host = request.headers.get("Host", "")
    if not _LOOPBACK.fullmatch(host):
        raise web.HTTPForbidden(text="Open the studio at the 127.0.0.1 address that it printed.")
    if any(origin != f"http://{host}" for origin in request.headers.getall("Origin", ())):
        raise web.HTTPForbidden(text="Only the studio's own page may use the studio.")
    # No page can send JSON to another site unasked, even in a browser that omits Origin.
    if request.method == "POST" and request.content_type != "application/json":
        raise web.HTTPUnsupportedMediaType(text="Commands are JSON.")
    return await handler(request)


async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
