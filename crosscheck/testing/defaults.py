"""What a run uses unless it is told otherwise. The pytest plugin's options set the last two."""

FOLDER = "crosscheck-failures"
TIMEOUT = 10.0
examples = 500
seed = 0
