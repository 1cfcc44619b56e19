"""What every request must pass, and what every response carries."""

import logging
import traceback

from aiohttp import web
from aiohttp.typedefs import Handler

from lab.workshop.seats.seat import FAULT_MESSAGE
from lab.workshop.seats.visit import database_failure_message
from lab.workshop.storage.class_writer import DatabaseFailure
from lab.workshop.web.site import Site

log = logging.getLogger(__name__)

_CONTENT_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self' 'unsafe-inline'",  # xterm.js writes style sheets as it runs.
    "font-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "form-action 'self'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(_CONTENT_POLICY),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # With no-referrer, a form's Origin would be null.
    "X-Content-Type-Options": "nosniff",
    "Server": "Momentum Lab",
}
_UNKNOWN_HOST = (
    "The lab is not served under this name. Open the address that the lecturer gave you.\n"
    "Lecturer: to use this name, start the server with it as --public-url."
)


def guard(application: web.Application, site: Site) -> None:
    """Have an application refuse other sites' requests, and keep its faults to itself."""

    @web.middleware
    async def check(request: web.Request, handler: Handler) -> web.StreamResponse:
        _check_where_from(request, site)
        try:
            return await handler(request)
        except web.HTTPException:
            raise
        except ConnectionError:
            raise web.HTTPBadRequest(text="The request broke off.") from None
        except DatabaseFailure as failure:
            log.error("a request from %s failed: %s", site.client_address(request), failure)
            raise web.HTTPServiceUnavailable(text=database_failure_message(failure)) from None
        except Exception as error:
            # The exception's own text is left out, since it may quote a code.
            where = "".join(traceback.format_tb(error.__traceback__))
            log.error("a browser's request ran into a fault\n%s%s", where, type(error).__name__)
            raise web.HTTPInternalServerError(text=FAULT_MESSAGE) from None

    application.middlewares.append(check)
    application.on_response_prepare.append(_add_headers)


def _check_where_from(request: web.Request, site: Site) -> None:
    if not site.is_addressed_by(request):
        raise web.HTTPMisdirectedRequest(text=_UNKNOWN_HOST)
    if site.has_certificate and not (request.transport and request.get_extra_info("sslcontext")):
        raise web.HTTPSeeOther(f"https://{request.headers['Host']}{site.prefix}/")
    is_mere_reading = request.method in ("GET", "HEAD") and "Upgrade" not in request.headers
    if not is_mere_reading and not site.is_origin_of(request):
        where = f" at {site.public_url}" if site.public_url else ""
        raise web.HTTPForbidden(text=f"Only the lab's own page{where} may ask for this.")


async def _add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
