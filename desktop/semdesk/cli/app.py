"""The `semdesk` program: finds the commands, and turns a user's mistake into a message and exit 2."""

import errno
import importlib
import io
import os
import pkgutil
import sys
import traceback
from collections.abc import Sequence
from typing import Annotated

import typer

from semdesk import __version__
from semdesk.cli import commands
from semdesk.cli.commands.gui import open_window
from semdesk.cli.output import EXIT_BAD_INPUT, print_aside, print_problems
from semdesk_calc.problems import InputError

_EXIT_FAULT = 3
_EXIT_PIPE_CLOSED = 141


def build_app() -> typer.Typer:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    app.callback(invoke_without_command=True)(_start)
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(app)
    return app


def _start(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version and exit.")] = False,
) -> None:
    """Check settlement statements, forecast resettlement and prepare submissions for the Single Electricity Market.

    With no command, semdesk opens its window.
    """
    if version:
        print(f"semdesk {__version__}")
    elif context.invoked_subcommand is None:
        raise typer.Exit(open_window([]))


def run(arguments: Sequence[str]) -> int:
    """Run one command line and return its exit code."""
    try:
        if list(arguments) in ([], ["gui"]):
            # There is nothing to parse, and building the parser takes as long as showing the window.
            return open_window([])
        build_app()(list(arguments), prog_name="semdesk")
    except InputError as error:
        print_problems(error.problems)
        return EXIT_BAD_INPUT
    except SystemExit as stop:
        if isinstance(stop.__context__, BrokenPipeError):
            # Typer turns it into exit 1, which here would mean differences.
            raise stop.__context__ from None
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    return 0


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # Windows would write redirected output in a code page that lacks some of our characters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        code = run(sys.argv[1:])
        sys.stdout.flush()
    except OSError as error:
        code = _report_system_error(error)
    except Exception:
        traceback.print_exc()
        print_aside("error: This is a fault in semdesk. Please report it, with the lines above.")
        code = _EXIT_FAULT
    sys.exit(code)


def _report_system_error(error: OSError) -> int:
    if sys.stdout is not None:
        # Python flushes once more as it exits, and would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    # Windows calls a pipe whose reader has gone an invalid argument.
    closed_on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    if isinstance(error, BrokenPipeError) or closed_on_windows:
        return _EXIT_PIPE_CLOSED
    print_aside(f"error: {f'{error.filename}: ' if error.filename else ''}{error.strerror or error}.")
    return EXIT_BAD_INPUT
