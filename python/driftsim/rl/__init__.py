"""Learning environments. Importing this module registers "driftsim/Cache-v0" with Gymnasium.

docs/guides/learning.md describes them, and how to make one's own.
"""

from typing import TYPE_CHECKING

try:
    import gymnasium
except ImportError as error:
    raise ImportError("driftsim.rl needs Gymnasium: pip install gymnasium pettingzoo") from error

from ._cache import CACHE_SCENARIO, CacheAgent, cache_env
from ._gymnasium import Env
from ._replication import REPLICATION_SCENARIO, ReplicationAgent, replication_env

if TYPE_CHECKING:
    from ._pettingzoo import AgentsEnv

__all__ = [
    "CACHE_SCENARIO",
    "REPLICATION_SCENARIO",
    "AgentsEnv",
    "CacheAgent",
    "Env",
    "ReplicationAgent",
    "cache_env",
    "replication_env",
]

gymnasium.register("driftsim/Cache-v0", entry_point="driftsim.rl:cache_env")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # Only this class needs PettingZoo.
        if name == "AgentsEnv":
            from ._pettingzoo import AgentsEnv

            return AgentsEnv
        raise AttributeError(f"module 'driftsim.rl' has no attribute {name!r}")
