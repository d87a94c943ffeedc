"""What `set` changes."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Options:
    system: str = "cc"
    strategy: str = "normal"  # normal, applicative, name, value
    tree: str = "compact"  # compact, textbook, flag
    detail: str = "folded"  # folded, full, expanded
    implicits: bool = False
    unicode: bool = True
    width: int = 0  # 0 follows the terminal
    max_steps: int = 50
    max_nodes: int = 200
