"""The list of commands, and what their exits mean: 0 for success, 2 for bad input, 1 for anything else."""

import atexit
import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated, Any, NoReturn

import typer

import rcdeg
from rcdeg.cli.capacity import capacity
from rcdeg.cli.check import check
from rcdeg.cli.compare import compare
from rcdeg.cli.export import export
from rcdeg.cli.fit_chloride import fit_chloride
from rcdeg.cli.fit_gamma import fit_gamma
from rcdeg.cli.hazard import hazard
from rcdeg.cli.new import new
from rcdeg.cli.record import record
from rcdeg.cli.run import run
from rcdeg.errors import AnalysisError, InputError, RcdegWarning
from rcdeg.threads import one_thread

_PLAIN: dict[str, Any] = {"rich_markup_mode": None, "context_settings": {"help_option_names": ["-h", "--help"]}}

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, no_args_is_help=True, **_PLAIN)
fit = typer.Typer(help="Fit a model to inspection data.", no_args_is_help=True, **_PLAIN)
for _command in (new, check, run, compare, record, hazard, capacity, export):
    app.command()(_command)
fit.command("chloride")(fit_chloride)
fit.command("gamma")(fit_gamma)
app.add_typer(fit, name="fit")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"rcdeg {rcdeg.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", help="Show the version.", callback=_show_version)] = False,
) -> None:
    """What corrosion does to a reinforced-concrete beam or bridge pier over its life, and what that costs.

    Start with `rcdeg new pier`, then `rcdeg run pier.toml --out out/pier`.
    """


class _Stopped(BaseException):
    """Ctrl-C or a request to terminate. It unwinds like KeyboardInterrupt, which Typer would swallow."""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command and exit."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Redirected output is a file or a table for another program, so it must not depend on the code page.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    # The libraries' objects stay to the end. Searching them for garbage took a quarter of the time to start and exit.
    thresholds = gc.get_threshold()
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    handlers = {number: signal.signal(number, _stop) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        with one_thread(), warnings.catch_warnings():
            warnings.simplefilter("default", RcdegWarning)
            warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}", file=sys.stderr)
            app(arguments, prog_name="rcdeg")
    except InputError as error:
        _exit(2, f"Error: {error}")
    except (AnalysisError, OSError) as error:
        _exit(1, f"Error: {error}")
    except MemoryError:
        _exit(1, "Error: out of memory. Use fewer samples, ages or workers")
    except _Stopped:
        _exit(1, "Interrupted. A run keeps its finished analyses, and the same command resumes it.")
    except Exception as error:
        if os.environ.get("RCDEG_DEBUG"):
            raise
        _exit(1, f"Error: a fault in rcdeg ({type(error).__name__}: {error}). Set RCDEG_DEBUG=1 to see where")
    finally:
        gc.set_threshold(*thresholds)
        for number, handler in handlers.items():
            signal.signal(number, handler)


def _stop(*_: object) -> NoReturn:
    raise _Stopped


def _exit(code: int, message: str) -> NoReturn:
    print(message, file=sys.stderr)
    raise SystemExit(code)
