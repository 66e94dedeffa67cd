"""The command line. Whatever goes wrong ends as one line on standard error and an exit status."""

import _thread
import io
import os
import re
import signal
import sys
import threading
from typing import Any, NoReturn

import click

from graywalk.cli.refusals import explained
from graywalk.cli.streams import exit_status, tell, telling_warnings
from graywalk.cli.verbs import cli
from graywalk.errors import GraywalkError
from graywalk.machine import ENDING_SIGNALS, STOPPING_SIGNALS

_CALLBACK_SECONDS = 0.01  # far longer than any callback lasts


def main() -> NoReturn:
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    if sys.platform == "win32" and isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr.reconfigure(encoding="utf-8", newline="\n")  # as the data is, also in a pipe
    # Leave by an exception, so that a half-written file is removed.
    for number in ENDING_SIGNALS:
        if signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, lambda number, _: sys.exit(128 + number))
    sys.unraisablehook = _signal_again
    sys.exit(run(sys.argv[1:]))


def _signal_again(unraisable: Any) -> None:
    """Python drops an exception that is raised in a callback, such as one of `import`'s.

    If a signal's handler raised it, the signal is sent again once the callback is over.
    """
    error = unraisable.exc_value
    number = signal.SIGINT if isinstance(error, KeyboardInterrupt) else None
    if isinstance(error, SystemExit) and isinstance(error.code, int):
        number = next((n for n in STOPPING_SIGNALS if error.code == 128 + n), None)
    if number is None:
        sys.__unraisablehook__(unraisable)
        return
    timer = threading.Timer(_CALLBACK_SECONDS, _thread.interrupt_main, [number])
    timer.daemon = True
    timer.start()


def run(arguments: list[str]) -> int:
    try:
        with telling_warnings():
            status = cli.main(_shield(arguments), "graywalk", standalone_mode=False)
        return int(status or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
    except click.ClickException as error:
        tell(f"{' '.join(error.format_message().split())} (see graywalk --help)")
    except GraywalkError as error:
        tell(explained(error, arguments))
        return exit_status(error)
    except (click.Abort, KeyboardInterrupt):
        return 128 + signal.SIGINT
    except MemoryError:
        tell("out of memory; try a smaller input")
    except (ImportError, RuntimeError) as error:  # a module that is loading may disguise Ctrl-C
        if not isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
            raise
        return 128 + signal.SIGINT
    except OSError as error:
        tell(f"cannot write standard output: {error.strerror}")
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    return 2


def _shield(arguments: list[str]) -> list[str]:
    """A leading space keeps `-1 2` and `-+-` from being taken for options. A last `--` is signs."""
    return [
        " " + argument
        if re.fullmatch(r"-[-+0-9][-+0-9\s,]*", argument)
        and (argument != "--" or place == len(arguments) - 1)
        else argument
        for place, argument in enumerate(arguments)
    ]
