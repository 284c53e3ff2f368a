from argparse import Namespace
from pathlib import Path

import exact
from crosscheck.campaigns import open_executor
from crosscheck.cli.common import campaign_folder, place, read_settings, show, wrote
from crosscheck.discretization.search_space import FAMILIES
from crosscheck.discretization.worst_case import worst
from crosscheck.output.files import check_not_input


def run(options: Namespace) -> int:
    family, folder = options.family, campaign_folder(options)
    if family not in FAMILIES and (Path(family).suffix or Path(family).exists()):
        check_not_input(folder / "worst.toml", [family])
        given = exact.load(family)
        with place("--set"):
            family = given.substitute(read_settings(options.set))
    with open_executor(options.jobs, options.scheduler) as executor:
        found = worst(
            options.method,
            family=family,
            vary=read_settings(options.vary, "--vary"),
            segments=options.segments,
            examples=options.examples,
            seed=options.seed,
            executor=executor,
            out=folder,
        )
    show(options, lambda: found.to_json(options.digits), lambda: found.blocks(options.digits))
    wrote(folder / name for name in ("worst.toml", "worst.json", "histogram.png"))
    return 0
