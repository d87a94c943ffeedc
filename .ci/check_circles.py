"""Fails if some modules import each other in a circle, be it only for types or inside a function."""

from __future__ import annotations

import sys
from graphlib import CycleError, TopologicalSorter

import grimp

graph = grimp.build_graph("cacrepl", cache_dir=None)
try:
    TopologicalSorter({module: graph.find_modules_directly_imported_by(module) for module in graph.modules}).prepare()
except CycleError as error:
    sys.exit("a circle of imports: " + " <- ".join(error.args[1]))
print(f"no circle among {len(graph.modules)} modules")
