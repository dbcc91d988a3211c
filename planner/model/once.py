"""Values that are built on first use, and only once however many threads ask at the same time."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, Generic, TypeVar
from weakref import WeakMethod

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class once(Generic[Value]):
    """A cached property. That of functools has no lock from Python 3.12 on."""

    def __init__(self, build: Callable[[Any], Value]) -> None:
        self._build, self._name, self.__doc__ = build, build.__name__, build.__doc__

    def __get__(self, owner: object, kind: type | None = None) -> Value:
        if owner is None:  # asked of the class, as help() does
            return self  # type: ignore[return-value]
        known = vars(owner)
        with known.setdefault(f"_{self._name}_lock", Lock()):
            if self._name not in known:
                known[self._name] = self._build(owner)
        value: Value = known[self._name]
        return value


def weakly(method: Callable[[Key], Value]) -> Callable[[Key], Value]:
    """A method for its own object to cache. That then makes no cycle, so it is freed at once."""
    held = WeakMethod(method)
    return lambda key: held()(key)  # type: ignore[misc]


class Memo(Generic[Key, Value]):
    """The values of a function for the `most` keys last used. Different keys build side by side."""

    def __init__(self, build: Callable[[Key], Value], most: int) -> None:
        self._build, self._most = build, most
        self._slots: dict[Key, tuple[Lock, list[Value]]] = {}
        self._guard = Lock()

    def __call__(self, key: Key) -> Value:
        with self._guard:
            slot = self._slots.pop(key, None)
            lock, found = self._slots[key] = slot or (Lock(), [])
            if len(self._slots) > self._most:
                del self._slots[next(iter(self._slots))]
        if not found:
            with lock:
                if not found:
                    found.append(self._build(key))
        return found[0]
