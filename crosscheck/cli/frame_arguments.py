"""The arguments of `frame`."""

import argparse
from pathlib import Path


def add_frame(command: argparse.ArgumentParser) -> None:
    command.add_argument("frame", metavar="FRAME", help="a frame file in TOML or JSON")
    command.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="give a symbol a value; may be repeated",
    )
    command.add_argument(
        "--influence",
        metavar="JOINT:REACTION",
        help="add the ordinates of a support's reaction: left, up or couple, as in A:left",
    )
    command.add_argument(
        "--at",
        action="append",
        default=[],
        metavar="MEMBER:DISTANCE",
        help="a point for --influence, as in B-C:2 or B-C:25%% (default: each member's quarter "
        "points); may be repeated",
    )
    command.add_argument(
        "--plot",
        type=Path,
        metavar="FILE",
        help="draw the deflected shape and, with --influence, the displaced frame",
    )
