"""The addresses that a page links to. Each has any proxy's prefix, the year and the view."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import quote, urlencode

from imdb_centrality.output.escape import CONTROLS
from imdb_centrality.server.api import ROUTES
from imdb_centrality.store.view import View

# A list gives a parameter several times, and None or False leaves it out.
Parameters = Mapping[str, object]


@dataclass(frozen=True)
class Links:
    prefix: str
    view: View
    year: int | None
    path: str = "/"  # Of the page itself.
    own: Parameters = field(default_factory=dict)  # The rest of its question, such as the people.

    def page(self, path: str, **parameters: object) -> str:
        """The `parameters` may replace the year, or options of the view."""
        return self._address(path, self._question(parameters))

    def again(self, **changes: object) -> str:
        """The page itself."""
        return self.page(self.path, **{**self.own, **changes})

    def fields(self, **changes: object) -> list[tuple[str, object]]:
        """The parameters of `again`, as a form's hidden fields."""
        return _pairs(self._question({**self.own, **changes}))

    def actor(self, id: str) -> str:
        path, parameters = place_of("actor", "who", id)
        return self.page(path, **parameters)

    def film(self, id: str) -> str:
        path, parameters = place_of("film", "id", id)
        return self.page(path, **parameters)

    def api(self, name: str, **parameters: object) -> str:
        """A JSON route refuses what it does not take, so it gets only its part of the view."""
        view = parameters_of(self.view.only(ROUTES[name].view))
        return self._address(f"/api/{name}", {**parameters, **view})

    def _question(self, parameters: Parameters) -> Parameters:
        return {"year": self.year, **parameters_of(self.view), **parameters}

    def _address(self, path: str, parameters: Parameters) -> str:
        query = urlencode(_pairs(parameters), safe=",")
        return f"{self.prefix}{path}?{query}" if query else f"{self.prefix}{path}"


def place_of(kind: str, parameter: str, id: str) -> tuple[str, Parameters]:
    """The path of an actor's or a film's page, and the parameters that it needs."""
    if id in (".", "..") or CONTROLS.search(id):  # These would not survive in a path.
        return f"/{kind}", {parameter: id}
    return f"/{kind}/{quote(id, safe='')}", {}


def parameters_of(view: View) -> dict[str, str]:
    return {option.parameter: str(value) for option, value in view.settings()}


def _pairs(parameters: Parameters) -> list[tuple[str, object]]:
    return [
        (name, "true" if value is True else value)
        for name, values in parameters.items()
        for value in (values if isinstance(values, list) else [values])
        if value is not None and value is not False
    ]
