"""Looks for a proof of termination by sizes. Not trusted: `admission/termination/sizes` checks what it finds.

Each place of a type where a size could stand gets a variable (`templates`), and each rule becomes a graph of
inequalities (`flows`). Its least solution (`values`) bounds the results of functions (`results`) and the arguments of
calls, from which `measures` picks what shrinks. `assembly` writes out the sizes that this needs, and no others.
"""
