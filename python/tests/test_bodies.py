import enum
import json
import math
import random
from collections import Counter, deque, namedtuple
from dataclasses import dataclass

import pytest

from driftsim._bodies import decode, encode


@dataclass(frozen=True)
class Entry:
    term: int
    command: object


class Role(enum.Enum):
    LEADER = 1


Pair = namedtuple("Pair", "left right")


def any_value(draw, depth):
    leaves = [None, True, 0, -(2**70), 0.1, 2.0, math.inf, "", "$", 'a"\n\u2028é', b"\x00\xff", Role.LEADER]
    if depth == 0:
        return draw.choice(leaves)
    a, b, key = any_value(draw, depth - 1), any_value(draw, draw.randrange(depth)), draw.choice(leaves)
    return draw.choice(
        [
            [a, b],
            (a, b),
            {"x": a, "value": b},
            {key: a},
            {key, 7},
            frozenset([key]),
            deque([a]),
            Counter({key: 2}),
            Entry(1, a),
            Pair(a, b),
        ]
    )


def test_every_value_crosses_json_with_its_types():
    draw = random.Random(1)
    for _ in range(2000):
        value = any_value(draw, draw.randrange(4))
        back = decode(json.loads(json.dumps(encode(value), allow_nan=False)))
        assert back == value
        assert type(back) is type(value)
        assert encode(back) == encode(value)


def test_a_body_is_a_copy():
    log = [[1]]
    sent = encode({"log": log})
    log[0].append(2)
    assert sent == {"log": [[1]]}


def test_what_cannot_travel_is_named():
    with pytest.raises(TypeError, match="a function cannot leave its node"):
        encode({"callback": lambda: 0})
