from argparse import Namespace

import exact
from crosscheck.cli.common import place, read_beam, show
from crosscheck.output.document import Code
from crosscheck.results import Results, default_stations


def run(options: Namespace) -> int:
    beam, positions = read_beam(options)
    digits, formulas = options.digits, options.formulas or bool(beam.symbols)
    with place(options.beam):
        solution = exact.solve(beam)
        results = Results.of(solution, positions or default_stations(beam))
    if options.plot:
        from crosscheck.output.sketch import plot_solution

        plot_solution(solution, options.plot)
    with place(options.beam):
        latex = {"latex": results.latex(digits)} if options.latex else {}
        show(
            options,
            lambda: results.to_json(digits, formulas) | latex,
            lambda: [Code(latex["latex"])] if latex else results.blocks(digits, formulas),
        )
    return 0
