"""What networkx calls: its own signatures, and its own values.

Under a priority it loads this module for a call to any function, so the engine is imported late.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from imdb_centrality.backend.converted import Converted

_DISTANCE = 2  # Its position among the arguments of both functions.


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """Text says why not."""
    distance = args[_DISTANCE] if len(args) > _DISTANCE else kwargs.get("distance")
    return distance is None or "edges have no weights here"


def convert_from_nx(graph: Any, **_: Any) -> "Converted":
    from imdb_centrality.backend.converted import Converted

    return Converted(graph)


def convert_to_nx(result: Any, **_: Any) -> Any:
    return getattr(result, "original", result)


def closeness_centrality(
    G: "Converted",  # noqa: N803
    u: Hashable = None,
    distance: None = None,
    wf_improved: bool = True,
) -> dict[Hashable, float] | float:
    if u is None:
        return G.closeness(None, wf_improved)
    if u not in G.original:
        from networkx import NodeNotFound

        raise NodeNotFound(f"Source {u} is not in G")
    [value] = G.closeness([u], wf_improved).values()
    return value


def harmonic_centrality(
    G: "Converted",  # noqa: N803
    nbunch: Any = None,
    distance: None = None,
    sources: Any = None,
) -> dict[Hashable, float]:
    nodes, starts = (
        None if bunch is None else list(G.original.nbunch_iter(bunch))
        for bunch in (nbunch, sources)
    )
    return G.harmonic(nodes, starts)
