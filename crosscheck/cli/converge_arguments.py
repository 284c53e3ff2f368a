"""The arguments of `converge`."""

import argparse


def add_converge(command: argparse.ArgumentParser) -> None:
    command.add_argument("beam", nargs="?", metavar="BEAM", help="a beam file in TOML or JSON")
