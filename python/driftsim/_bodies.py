"""Turns what nodes send, save and expose into JSON and back, without changing its types.

JSON has no tuples, sets or keys that are numbers, and a vector clock needs the last. Such a value is written as an object
whose field "$" names its type.
"""

from __future__ import annotations

import dataclasses
import enum
import math
from collections import Counter, deque
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

# A field of a body is whatever the protocol put there, so no narrower type will do.
Value: TypeAlias = Any
Fields: TypeAlias = dict[str, Value]

_PLAIN = frozenset({str, int, bool, type(None)})

# _makers rebuilds a value from its "value" field. A class joins it when an instance is first encoded.
_makers: dict[str, Callable[[Value], Value]] = {
    "tuple": tuple,
    "set": set,
    "frozenset": frozenset,
    "deque": deque,
    "dict": dict,
    "Counter": lambda pairs: Counter(dict(pairs)),
    "bytes": bytes.fromhex,
    "float": float,
}


def encode(value: Value) -> Value:
    """Returns a copy that JSON can hold, so that later changes to the value reach nobody."""
    kind = type(value)
    if kind in _PLAIN:
        return value
    if kind is float:
        return value if math.isfinite(value) else {"$": "float", "value": repr(value)}
    if kind is list:
        return [encode(one) for one in value]
    if kind is dict:
        for name in value:
            if type(name) is not str or name == "$":
                return _encode_rare(value)
        return {name: encode(one) for name, one in value.items()}
    return _encode_rare(value)


def _encode_rare(value: Value) -> Value:
    kind = type(value)
    name = kind.__qualname__
    if isinstance(value, enum.Enum):
        _makers[name] = lambda member: kind[member]
        return {"$": name, "value": value.name}
    if dataclasses.is_dataclass(kind):
        _makers[name] = lambda fields: _rebuild(kind, fields)
        return {"$": name, "value": {field.name: encode(getattr(value, field.name)) for field in dataclasses.fields(kind)}}
    if isinstance(value, tuple) and hasattr(kind, "_fields"):
        _makers[name] = lambda fields: kind(*fields)
    elif isinstance(value, Mapping):
        return {"$": "Counter" if kind is Counter else "dict", "value": [[encode(k), encode(v)] for k, v in value.items()]}
    elif kind in (set, frozenset):
        # A set's own order depends on the hash seed.
        return {"$": name, "value": sorted((encode(one) for one in value), key=repr)}
    elif kind is bytes:
        return {"$": name, "value": value.hex()}
    elif kind.__module__ == "numpy":
        return encode(value.tolist())
    elif kind not in (tuple, deque):
        raise TypeError(f"a {name} cannot leave its node; use numbers, text, lists, tuples, sets, dicts, enums or dataclasses")
    return {"$": name, "value": [encode(one) for one in value]}


def _rebuild(kind: type[object], fields: Fields) -> object:
    instance = object.__new__(kind)
    for name, value in fields.items():
        object.__setattr__(instance, name, value)
    return instance


def decode(value: Value) -> Value:
    """Undoes encode. It reuses the dicts that it is given."""
    kind = type(value)
    if kind is list:
        return [decode(one) for one in value]
    if kind is not dict:
        return value
    if "$" in value:
        return _makers[value["$"]](decode(value["value"]))
    for name, one in value.items():
        if type(one) in (list, dict):
            value[name] = decode(one)
    return value
