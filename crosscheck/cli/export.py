import json
import sys
from argparse import Namespace

from crosscheck.output.files import write_files
from crosscheck.testing.export import exported
from crosscheck.testing.run import read_features


def run(options: Namespace) -> int:
    features = read_features(options.features)
    lines = (
        json.dumps(exported(options.seed, features, options.digits, index)) + "\n"
        for index in range(options.examples)
    )
    if options.out:
        write_files({options.out: "".join(lines)})
    else:
        sys.stdout.writelines(lines)
    return 0
