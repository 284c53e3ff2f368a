import sys
from argparse import Namespace

from crosscheck.cli.common import show
from crosscheck.output.document import visible


def run(options: Namespace) -> int:
    from crosscheck.testing.solvers.opening import ADAPTERS
    from crosscheck.testing.survey import survey, write_survey

    folder = options.out / options.name
    entries = [survey(name, options.examples, options.seed) for name in ADAPTERS]
    data, blocks = write_survey(entries, folder, options.digits)
    show(options, lambda: data, lambda: blocks)
    sys.stdout.flush()
    print(visible(f"Wrote {folder / 'index.html'}"), file=sys.stderr)
    return 0
