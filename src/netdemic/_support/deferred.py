"""A mapping that is made on first use."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

_T = TypeVar("_T")


class Deferred(Mapping[str, _T]):
    """What `make` returns, followed by the `known` items. It is pickled as a dictionary."""

    def __init__(self, make: Callable[[], Mapping[str, _T]], known: Mapping[str, _T]) -> None:
        self._make: Callable[[], Mapping[str, _T]] | None = make
        self._items = known

    def _made(self) -> Mapping[str, _T]:
        if make := self._make:
            self._items, self._make = {**make(), **self._items}, None
        return self._items

    def __getitem__(self, name: str) -> _T:
        return self._made()[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._made())

    def __len__(self) -> int:
        return len(self._made())

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)
