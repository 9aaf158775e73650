"""Options that travel together, declared once and handed to a command as one value."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import Any, NamedTuple


class Group(NamedTuple):
    """In `Annotated[Value, Group(make)]`: the options are the parameters of `make`."""

    make: Callable[..., Any]


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """The command as typer needs it, with each group spelled out as its options."""
    flat: list[Parameter] = []
    groups: dict[str, tuple[Group, list[str]]] = {}
    for name, parameter in signature(command).parameters.items():
        [mark, *_] = getattr(parameter.annotation, "__metadata__", [None])
        options = signature(mark.make).parameters if isinstance(mark, Group) else {name: parameter}
        flat += [option.replace(kind=Parameter.KEYWORD_ONLY) for option in options.values()]
        if isinstance(mark, Group):
            groups[name] = mark, list(options)

    @wraps(command)
    def gathering(**given: Any) -> None:
        values = {
            name: group.make(**{option: given.pop(option) for option in options})
            for name, (group, options) in groups.items()
        }
        command(**given, **values)

    gathering.__signature__ = Signature(flat)  # type: ignore[attr-defined]
    gathering.__annotations__ = {option.name: option.annotation for option in flat}
    return gathering
