"""The `eergm` command."""

import signal
import sys

from . import _core


def main() -> None:
    # Python's handler would hold a Ctrl-C back until the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_core.run_command(sys.argv[1:]))


if __name__ == "__main__":
    main()
