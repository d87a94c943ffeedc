"""How soon `cacrepl lsp` answers at the end of a 500-line file, as its client sees it. Usage: editing.py"""

from __future__ import annotations

import json
import subprocess
import sys
import time
from collections.abc import Callable
from itertools import count
from statistics import median
from typing import Any

FILE = {"uri": "untitled:benchmark"}
SECTION = """/// Doubles a number.
symbol double# : nat -> nat
  | double# 0 --> 0
  | double# (succ n) --> succ (succ (double# n));
theorem double#_plus (n : nat) : double# n = n + n;
  induction n;
  reflexivity;
  intro k ih; simpl; rewrite ih; reflexivity;
qed;
eval map double# (1 :: 2 :: nil);
"""
TEXT = "import prelude;\n" + "".join([SECTION.replace("#", str(number)) for number in range(50)])
TYPED = "theorem last (n : nat) : double7 n = n + n; apply double7_plus; qed;"
LOOP = "trust termination symbol spin : nat -> nat | spin n --> spin n; eval spin 0;"


class Client:
    def __init__(self) -> None:
        command = [sys.executable, "-m", "cacrepl", "lsp"]
        self._server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._numbers = count(1)

    def notify(self, method: str, params: object, **fields: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **fields}).encode()
        self._server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._server.stdin.flush()

    def ask(self, method: str, params: object) -> Any:
        number = next(self._numbers)
        self.notify(method, params, id=number)
        return self._wait_for(lambda message: message.get("id") == number)["result"]

    def edit(self, text: str) -> list[Any]:
        """The diagnostics of the new text."""
        version = next(self._numbers)
        change = {"textDocument": {**FILE, "version": version}, "contentChanges": [{"text": text}]}
        self.notify("textDocument/didChange", change)
        published = self._wait_for(lambda message: message.get("params", {}).get("version") == version)
        return published["params"]["diagnostics"]

    def close(self) -> None:
        self.ask("shutdown", None)
        self.notify("exit", None)
        self._server.wait()

    def _wait_for(self, is_wanted: Callable[[Any], bool]) -> Any:
        while True:
            headers = dict(line.split(b": ") for line in iter(self._server.stdout.readline, b"\r\n"))
            message = json.loads(self._server.stdout.read(int(headers[b"Content-Length"])))
            if is_wanted(message):
                return message


def report(title: str, action: Callable[[Any], object], arguments: list[Any]) -> None:
    times = []
    for argument in arguments:
        start = time.perf_counter()
        action(argument)
        times.append((time.perf_counter() - start) * 1000)
    print(f"{title:<36} median {median(times):6.0f} ms, worst {max(times):6.0f} ms of {len(times)}")


def main() -> int:
    client = Client()

    def ask_at(method: str) -> Callable[[int], object]:
        line = TEXT.count("\n")
        return lambda column: client.ask(
            method, {"textDocument": FILE, "position": {"line": line, "character": column}}
        )

    client.ask("initialize", {"capabilities": {}})
    client.notify("textDocument/didOpen", {"textDocument": {**FILE, "languageId": "cac", "version": 0, "text": ""}})
    report("checking the whole file", client.edit, [TEXT])
    report("a keystroke at its end", client.edit, [TEXT + TYPED[: end + 1] for end in range(len(TYPED))])
    if diagnostics := client.edit(TEXT + TYPED):
        print("the file is refused:", diagnostics[0]["message"])
        client.close()
        return 1
    columns = list(range(0, len(TYPED), 3))
    report("hover", ask_at("textDocument/hover"), columns)
    report("completion", ask_at("textDocument/completion"), columns)
    report("semantic tokens", ask_at("textDocument/semanticTokens/full"), [0] * 5)
    client.edit(TEXT + TYPED + LOOP)
    report("hover while a command loops", ask_at("textDocument/hover"), columns)
    report("the edit that removes the loop", client.edit, [TEXT + TYPED])
    client.close()
    return 0


if __name__ == "__main__":
    sys.exit(main())
