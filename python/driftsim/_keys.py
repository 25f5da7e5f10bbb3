"""Finds the scenario keys that a class declares, and writes values as --set takes them."""

from __future__ import annotations

import datetime
import inspect
import json
import os
import sys
import typing
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, TypeAlias, TypeVar, cast

from ._bodies import Fields

Seconds: TypeAlias = Annotated[float, "seconds"]
"""The type of a key that is a time. A scenario may write it as "250ms"."""
Bytes: TypeAlias = Annotated[int, "bytes"]
"""The type of a key that is a size. A scenario may write it as "1MB"."""
File: TypeAlias = Annotated[str, "file"]
"""The type of a key that names an input file. A sweep runs again when the file changes."""

# A key's value is a number, text, a path, a timedelta, a list or a dict. A type checker infers no more than object for a
# dict that mixes those, so toml checks them.
Setting: TypeAlias = object
Settings: TypeAlias = Mapping[str, Setting]

Default = TypeVar("Default")


@dataclass(frozen=True)
class _Key:
    default: object
    doc: str = ""
    range: str = ""
    choices: Sequence[str] = ()


def key(default: Default, doc: str = "", *, range: str = "", choices: Sequence[str] = ()) -> Default:
    """Declares a key with its meaning and its bounds, such as range="1ms..10s"."""
    return cast(Default, _Key(default, doc, range, choices))


def _type_name(hint: object) -> str | None:
    if typing.get_origin(hint) is Annotated:
        base, mark, *_ = typing.get_args(hint)
        return str(mark) if mark in ("seconds", "bytes", "file") else _type_name(base)
    return hint.__name__ if hint in (bool, int, float, str) and isinstance(hint, type) else None


def _hints(cls: type, library: type) -> dict[str, object]:
    """The annotations of the user's classes. One that names what exists only for a type checker is no key's, and is left out."""
    hints = {}
    for base in reversed([base for base in cls.__mro__ if base not in library.__mro__]):
        for name, hint in inspect.get_annotations(base).items():
            with suppress(NameError):
                hints[name] = eval(hint, vars(sys.modules[base.__module__])) if isinstance(hint, str) else hint
    return hints


def declared_keys(cls: type, library: type) -> list[Fields]:
    """Lists the keys of a class: its lower-case attributes that have a default and the type of a key."""
    keys = []
    for name, hint in _hints(cls, library).items():
        if name.startswith("_") or name != name.lower() or not hasattr(cls, name):
            continue
        value = getattr(cls, name)
        declared = value if isinstance(value, _Key) else _Key(value)
        is_list = typing.get_origin(hint) is list
        kind = _type_name(typing.get_args(hint)[0] if is_list else hint)
        # An empty list is a node's state, unless it is declared with key().
        if kind is None or value is None or value == []:
            if isinstance(value, _Key):
                raise TypeError(f"the key {name} must be a bool, int, float, str, Seconds, Bytes or File, or a list of one")
            continue
        if hasattr(library, name) or name in ("id", "now", "name", "script", "script_timeout"):
            raise TypeError(f"{cls.__name__}.{name} hides what driftsim has under that name; rename it")
        keys.append(
            {
                "name": name,
                "type": kind,
                "list": is_list,
                "default": toml(declared.default),
                "doc": declared.doc,
                "range": declared.range,
                "choices": list(declared.choices),
            }
        )
    for name in dir(cls):
        if isinstance(getattr(cls, name), _Key) and all(name != one["name"] for one in keys):
            raise TypeError(f"the key {name} needs a lower-case name and a type, as in {name.lower()}: float = key(...)")
    return keys


def toml(value: Setting) -> str:
    """Writes a value as it stands to the right of an equals sign."""
    if hasattr(value, "tolist"):  # numpy's numbers and arrays
        value = value.tolist()
    if isinstance(value, datetime.timedelta):
        value = value.total_seconds()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, bool | int | float | str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(name)} = {toml(one)}" for name, one in value.items()) + "}"
    if isinstance(value, Sequence):
        return "[" + ", ".join(toml(one) for one in value) + "]"
    raise TypeError(f"{value!r} cannot be the value of a key; give a number, text, a path, a list or a dict")


def assignments(settings: Settings | None, prefix: str = "") -> list[str]:
    """Writes settings as KEY=VALUE. A dict is a table of keys, and text is read as on the command line."""
    written = []
    for name, value in (settings or {}).items():
        if isinstance(value, Mapping):
            written += assignments(value, f"{prefix}{name}.")
        else:
            written.append(f"{prefix}{name}={value if isinstance(value, str) else toml(value)}")
    return written
