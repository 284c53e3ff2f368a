import sys
from argparse import Namespace

from crosscheck.auditing.report import summary
from crosscheck.auditing.run import audit
from crosscheck.cli.common import show
from crosscheck.output.document import visible


def run(options: Namespace) -> int:
    result = audit(options.sources)
    written = result.write(options.out, options.digits)
    show(
        options,
        lambda: result.to_json(options.digits),
        lambda: summary(result.sources, options.digits),
    )
    sys.stdout.flush()
    print(visible(f"Wrote {', '.join(map(str, written))}"), file=sys.stderr)
    return int(result.found_fault)
