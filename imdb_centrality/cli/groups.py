"""Options that travel together, declared once and handed to a command as one value."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import Any, NamedTuple


class Group(NamedTuple):
    """In `Annotated[Value, Group(make)]`: the options are the parameters of `make`."""

    make: Callable[..., Any]
    without: tuple[str, ...] = ()

    def options(self) -> list[Parameter]:
        parameters = signature(self.make).parameters.values()
        return [parameter for parameter in parameters if parameter.name not in self.without]


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """The command as typer needs it, with each group spelled out as its options."""
    flat: list[Parameter] = []
    groups: dict[str, Group] = {}
    for name, parameter in signature(command).parameters.items():
        [mark, *_] = getattr(parameter.annotation, "__metadata__", [None])
        if isinstance(mark, Group):
            groups[name] = mark
        options = mark.options() if name in groups else [parameter]
        flat += [option.replace(kind=Parameter.KEYWORD_ONLY) for option in options]

    @wraps(command)
    def gathering(**given: Any) -> None:
        values = {
            name: group.make(**{option.name: given.pop(option.name) for option in group.options()})
            for name, group in groups.items()
        }
        command(**given, **values)

    gathering.__signature__ = Signature(flat)  # type: ignore[attr-defined]
    gathering.__annotations__ = {option.name: option.annotation for option in flat}
    return gathering
