"""A signature known to be admissible."""

from __future__ import annotations

from dataclasses import dataclass, field

from cacrepl.kernel.signature import Signature


@dataclass(frozen=True, slots=True, eq=False)
class Theory:
    signature: Signature = field(default_factory=Signature)
