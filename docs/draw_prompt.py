"""Draws docs/prompt.svg from a real session under tmux. It needs `cacrepl` on the path, and the extra `test`."""

import os
import subprocess
import time
from html import escape
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

import pyte

COLUMNS, ROWS = 96, 31
WIDTH, HEIGHT, MARGIN = 8.43, 19, 18  # of a character, and around the screen, in pixels
ENTRIES = [
    "import nat list;",
    "symbol total : list nat -> nat\n| total [] --> 0 | total (x :: l) --> x + total l;",
    "rule total (k ++ l) --> total k + total l;",
    "steps total [0];",
    "rule total [x] --> 1;",
]
PAPER, INK = "#1a1d27", "#e4e7f0"
COLOURS = {
    "default": INK,
    "black": "#9ba3b8",
    "red": "#ff8b97",
    "green": "#62d39a",
    "brown": "#f0bc5e",
    "blue": "#82b8ff",
    "magenta": "#cba6ff",
    "cyan": "#5fd3d0",
    "white": INK,
}


def session(folder: str) -> str:
    """The screen, with its escape sequences. The home is `folder`, so that no history is read or written."""
    homes = dict.fromkeys(("HOME", "XDG_STATE_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"), folder)

    def tmux(*arguments: str) -> str:
        command = ["tmux", "-u", "-S", f"{folder}/socket", *arguments]
        return subprocess.run(
            command, cwd=folder, env=os.environ | homes, check=True, stdout=subprocess.PIPE
        ).stdout.decode()

    def wait_for_prompt() -> None:
        for _ in range(120):
            time.sleep(0.5)
            if "cac>" in [line.strip() for line in tmux("capture-pane", "-p").splitlines()]:
                return
        raise TimeoutError("the prompt did not come back")

    tmux("new-session", "-d", "-x", str(COLUMNS), "-y", str(ROWS), "cacrepl")
    try:
        for entry in ENTRIES:
            wait_for_prompt()
            tmux("send-keys", "-l", entry.replace("\n", "\r") + "\r")
        wait_for_prompt()
        return tmux("capture-pane", "-p", "-e")
    finally:
        tmux("kill-session")


def shapes(screen: pyte.Screen, row: int) -> list[str]:
    """Each run of one style is stretched to its columns, so that the picture holds in any font."""
    found, column = [], 0
    cells = [screen.buffer[row][column] for column in range(COLUMNS)]
    for (name, is_bold, is_reversed), run in groupby(cells, lambda cell: (cell.fg, cell.bold, cell.reverse)):
        text = "".join([cell.data for cell in run])
        left, top, column = MARGIN + column * WIDTH, MARGIN + row * HEIGHT, column + len(text)
        colour = COLOURS.get(name.removeprefix("bright"), f"#{name}")
        if is_reversed:
            found.append(
                f'<rect x="{left:.1f}" y="{top}" width="{len(text) * WIDTH:.1f}" height="{HEIGHT}" fill="{colour}"/>'
            )
        if text := text.rstrip():
            place = f'x="{left:.1f}" y="{top + 14}" textLength="{len(text) * WIDTH:.1f}"'
            look = f'fill="{PAPER if is_reversed else colour}"' + ' font-weight="bold"' * is_bold
            found.append(f"<text {place} {look}>{escape(text).replace(' ', '&#160;')}</text>")
    return found


def picture(captured: str) -> str:
    screen = pyte.Screen(COLUMNS, ROWS)
    pyte.Stream(screen).feed(captured.removesuffix("\n").replace("\n", "\r\n"))
    width, height = round(COLUMNS * WIDTH) + 2 * MARGIN, ROWS * HEIGHT + 2 * MARGIN
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="14">',
        "<title>A session at the prompt of cacrepl</title>",
        f'<rect width="{width}" height="{height}" rx="10" fill="{PAPER}"/>',
        *[shape for row in range(ROWS) for shape in shapes(screen, row)],
        "</svg>\n",
    ]
    return "\n".join(lines)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        Path(__file__).with_name("prompt.svg").write_text(picture(session(folder)), "utf-8")
