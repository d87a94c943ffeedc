"""The flags, and the checks on them that need no session."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence
from functools import partial

from cacrepl import __version__

_HELP_WIDTH = 78  # asking the terminal would import `shutil` at every start
_USAGE = """%(prog)s [OPTION...] [FILE...]          load the files, then prompt
       %(prog)s [OPTION...] -e COMMANDS        run the commands and exit
       %(prog)s check [OPTION...] FILE...      check each file in its own session
       %(prog)s recheck [OPTION...] FILE...    check, then have a second checker check again
       %(prog)s grade [OPTION...] HANDOUT SUBMISSION...
                                               mark homework
       %(prog)s tutorial [NAME]                list or start the tutorials
       %(prog)s lsp [OPTION...]                serve an editor, on standard input and output"""
_EPILOGUE = """Exit status: 0 if all was accepted, 1 if something was refused, 2 for wrong usage or an unreadable file,
3 if the second checker could not finish.
With `grade`, --timeout and --memory (default 1024) are for a whole submission.
At the prompt, `help;` lists the commands."""


class Arguments(argparse.Namespace):
    mode: str  # prompt, check, recheck, grade, tutorial or lsp
    operands: list[str]
    commands: list[str]
    include: list[str]
    write: str | None
    save: str | None  # empty for beside the file
    keep_going: bool
    quiet: bool
    json: bool
    csv: bool
    jobs: int
    strict: bool
    cache: bool
    timeout: float
    memory: float
    ascii: bool
    color: str


def parse_arguments(argv: Sequence[str]) -> Arguments:
    parser = _parser()
    words = list(argv)
    # `parse_intermixed_args` loses track of `--`, after which all is a file name.
    split = words.index("--") if "--" in words else len(words)
    arguments = parser.parse_intermixed_args(words[:split], Arguments())
    arguments.mode = "prompt"
    if arguments.operands[:1] in (["check"], ["recheck"], ["grade"], ["tutorial"], ["lsp"]):
        arguments.mode = arguments.operands.pop(0)
    arguments.operands = [*arguments.operands, *words[split + 1 :]]
    if arguments.mode != "prompt" and arguments.commands:
        parser.error(f"-e cannot be used with `{arguments.mode}`")
    if arguments.save is not None:
        _settle_save(parser, arguments)
    if arguments.mode in ("check", "recheck") and not arguments.operands:
        parser.error(f"`{arguments.mode}` needs at least one file")
    if arguments.mode == "tutorial" and (len(arguments.operands) > 1 or arguments.json):
        parser.error("`tutorial` takes at most one name, and no --json")
    if arguments.mode == "lsp" and (arguments.operands or arguments.write):
        parser.error("`lsp` takes no files, and no --write")
    _check_grading(parser, arguments)
    if arguments.memory is None:
        arguments.memory = 1024 if arguments.mode == "grade" else 4096  # every core has a submission
    if arguments.timeout is None:
        arguments.timeout = 10 if arguments.mode == "lsp" else 60  # a command holds up all errors after it
    return arguments


def _check_grading(parser: argparse.ArgumentParser, arguments: Arguments) -> None:
    if arguments.mode != "grade":
        if arguments.csv or arguments.jobs:
            parser.error("--csv and --jobs go with `grade`")
    elif len(arguments.operands) < 2:
        parser.error("`grade` needs a handout and at least one submission")
    elif arguments.csv and arguments.json:
        parser.error("choose one of --csv and --json")
    elif arguments.write or arguments.jobs < 0:
        parser.error("`grade` takes no --write, and no negative --jobs")


def _settle_save(parser: argparse.ArgumentParser, arguments: Arguments) -> None:
    if arguments.mode != "recheck":
        parser.error("--save goes with `recheck`")
    if arguments.save and (arguments.save == "-" or arguments.save.lower().endswith(".cac")):  # a file to check
        arguments.operands, arguments.save = [arguments.save, *arguments.operands], ""
    if arguments.save and len(arguments.operands) > 1 and not os.path.isdir(arguments.save):
        parser.error("with several files, --save takes a folder")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cacrepl",
        usage=_USAGE,
        description="An interactive proof assistant for the Calculus of Algebraic Constructions.",
        epilog=_EPILOGUE,
        allow_abbrev=False,
        formatter_class=partial(argparse.HelpFormatter, width=_HELP_WIDTH),
    )
    add = parser.add_argument
    add("operands", nargs="*", metavar="FILE", help="a .cac file, or - for standard input")
    add("-e", dest="commands", action="append", default=[], metavar="COMMANDS", help="run these after the files")
    add("-I", dest="include", action="append", default=[], metavar="DIR", help="look for modules in DIR too")
    add("--keep-going", action="store_true", help="after a refusal, go on with the next command")
    add("--quiet", action="store_true", help="print refusals and warnings only")
    add("--json", action="store_true", help="print one JSON object per command, and nothing else")
    add("--csv", action="store_true", help="with grade, print a table")
    add("--jobs", type=int, default=0, metavar="N", help="with grade, mark N at a time (default: one for each core)")
    add("--strict", action="store_true", help="refuse `trust`, and any theorem that has assumptions")
    add("--write", type=_folder, metavar="DIR", help="let files `save` and `export`, inside DIR only")
    add("--save", nargs="?", const="", metavar="PATH", help="with recheck, keep the certificate")
    add("--timeout", type=_limit, metavar="S", help="seconds per command (default 60, 0 for no limit)")
    add("--memory", type=_limit, metavar="MB", help="memory per command (default 4096, 0 for no limit)")
    add("--no-cache", dest="cache", action="store_false", help="check every imported module, and store none")
    add("--ascii", action="store_true", help="print ASCII only")
    add("--color", choices=("auto", "always", "never"), default="auto", metavar="WHEN", help="auto, always or never")
    add("--stdio", action="store_true", help=argparse.SUPPRESS)  # some editors add it to any language server's call
    add("--version", action="version", version=f"cacrepl {__version__}")
    return parser


def _limit(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = -1
    if not value >= 0:
        raise argparse.ArgumentTypeError(f"expected a number that is not negative, found {text!r}")
    return value


def _folder(text: str) -> str:
    if not text or (os.path.exists(text) and not os.path.isdir(text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a folder")
    return text
