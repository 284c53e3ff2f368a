"""Serves `module:function` over the protocol, in a process that can be killed."""

import json
import os

from crosscheck.importing import import_function
from crosscheck.testing.solvers.function import answer


def serve(name: str) -> None:
    # The pipes are moved aside, so that what the solver prints or reads cannot touch them.
    requests, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    try:
        function = import_function(name)
    except ImportError as error:
        print(json.dumps({"id": 0, "error": str(error)}), file=replies)
        return
    print(json.dumps({"id": 0}), file=replies)
    for line in requests:
        request = json.loads(line)
        number = {"id": request["id"]}
        print(json.dumps(answer(function, request) | number), file=replies)
