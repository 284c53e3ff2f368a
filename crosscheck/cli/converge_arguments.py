"""The arguments of `converge`."""

import argparse
from pathlib import Path


def add_converge(command: argparse.ArgumentParser) -> None:
    command.add_argument("beam", nargs="?", metavar="BEAM", help="a beam file in TOML or JSON")
    command.add_argument("--plot", type=Path, metavar="FILE", help="draw the errors against h")
    command.add_argument("--csv", type=Path, metavar="FILE", help="write the levels")

    beam = command.add_argument_group("with a beam").add_argument
    beam("--method", metavar="M", help="a name or module:function (default finite-difference)")
    beam(
        "--at",
        action="append",
        default=[],
        metavar="X",
        help="a position (default: the maximum deflection); may be repeated",
    )
    beam("--segments", metavar="N,N,N", help="the grids (default 4,8,16,32,64)")
    beam(
        "--tolerance", metavar="R", help="find the least n with this relative error, such as 0.1%%"
    )
    beam("--expansion", action="store_true", help="derive the error as a formula in h")
    beam(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="give a symbol a value; may be repeated",
    )
    beam("--length-unit", metavar="U", help="give results in this unit of length")
    beam("--force-unit", metavar="U", help="give results in this unit of force")

    data = command.add_argument_group("with an outside code's numbers").add_argument
    data("--data", metavar="FILE", help="CSV, TSV, xlsx or Markdown with the columns h and value")
    data("--exact", metavar="VALUE", help="the true value, if it is known")
    data("--decimal-mark", metavar="MARK", help=". or , where 1,234 is ambiguous")
    data("--encoding", metavar="NAME", help="such as cp1251 (default: detected)")
    data("--delimiter", metavar="C", help="a character, tab or space")
    data("--sheet", metavar="NAME", help="a workbook's sheet")
