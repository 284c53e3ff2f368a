"""The arguments of `frame`."""

import argparse


def add_frame(command: argparse.ArgumentParser) -> None:
    command.add_argument("frame", metavar="FRAME", help="a frame file in TOML or JSON")
