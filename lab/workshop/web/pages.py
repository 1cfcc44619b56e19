"""The pages' HTML. The templates escape every text that they are given."""

from aiohttp import web
from jinja2 import Environment, PackageLoader, StrictUndefined

from lab.text.spans import printable


class Pages:
    """Fills in the templates, with links that begin with `prefix`."""

    def __init__(self, prefix: str) -> None:
        self._environment = Environment(
            loader=PackageLoader("lab.workshop.web"),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            auto_reload=False,
        )
        self._environment.globals["prefix"] = prefix

    def login(
        self, *, has_roster: bool, name: str = "", problem: str = "", status: int = 200
    ) -> web.Response:
        values = {"has_roster": has_roster, "name": printable(name), "problem": problem}
        return self._render("login.html", status, values)

    def seat(self) -> web.Response:
        return self._render("seat.html", 200, {})

    def _render(self, template: str, status: int, values: dict[str, object]) -> web.Response:
        html = self._environment.get_template(template).render(values)
        return web.Response(text=html, content_type="text/html", status=status)
