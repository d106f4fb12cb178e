"""The time for each evaluation of a cheap Python objective, beside SciPy's; the overhead of the
`python` model; and an .nl file beside the same run file.

Each figure is a whole call of `minimize`, with its set-up and Ravine's final check, over the number
of times that it called the objective. Both sides run in turn, and the best of the rounds counts.
"""

import itertools
import pathlib
import tempfile
import time

import numpy as np
import pyomo.environ as pyo
import scipy
import scipy.optimize

import ravine

ROUNDS = 15


def rosenbrock(x):
    return sum(100 * (b - a * a) ** 2 + (1 - a) ** 2 for a, b in itertools.pairwise(x.tolist()))


def with_gradient(x):
    bend, short = x[1:] - x[:-1] ** 2, 1 - x[:-1]
    gradient = np.zeros(x.size)
    gradient[:-1] = -400 * x[:-1] * bend - 2 * short
    gradient[1:] += 200 * bend
    return 100 * bend @ bend + short @ short, gradient


def microseconds_each(solve):
    began = time.process_time()
    calls = solve()
    return 1e6 * (time.process_time() - began) / calls


def compare(method, n, objective):
    start = np.resize([-1.2, 1.0], n)
    jac = objective is with_gradient or None

    def by(library):
        return lambda: library.minimize(objective, start, method=method, jac=jac).nfev

    def alone():
        return len([objective(start) for _ in range(300)])

    rounds = [
        [microseconds_each(f) for f in (by(ravine), by(scipy.optimize), alone)]
        for _ in range(ROUNDS)
    ]
    ours, theirs, own = np.min(rounds, axis=0)
    name = f"{method}, n = {n}" + (", with its gradient" if jac else "")
    print(f"{name:40} {own:9.1f} {ours:9.1f} {theirs:9.1f} {ours / theirs:7.2f}")


def python_model():
    """The wall time of a call of a function that does nothing, with the interpreter's start."""
    with tempfile.TemporaryDirectory() as folder:
        file = pathlib.Path(folder, "idle.py")
        file.write_text("def idle(a, b, c): return {'first': a, 'second': b}\n")
        problem = {
            "variables": {name: [0, 1] for name in "abc"},
            "model": {"python": {"file": file, "function": "idle", "outputs": ["first", "second"]}},
            "minimize": "first + second",
        }
        search = {"pipeline": {"random-search": {"samples": 20_000}}, "verify": False}
        results = [ravine.run({"problem": problem, **search}) for _ in range(3)]
    each = min(1e6 * result.seconds / result.evaluations["values"] for result in results)
    print(f"\nThe `python` model takes {each:.0f} microseconds for each call.")


def control_problem(n):
    """The same optimal control problem, in Pyomo and as a run file."""
    m = pyo.ConcreteModel()
    m.u = pyo.Var(pyo.RangeSet(n), bounds=(-5, 5), initialize=0)
    m.y = pyo.Var(pyo.RangeSet(n + 1), initialize=0)
    m.first = pyo.Constraint(expr=m.y[1] == 1)
    m.step = pyo.Constraint(
        pyo.RangeSet(n), rule=lambda m, i: m.y[i + 1] == m.y[i] + (m.u[i] - m.y[i] ** 3) / n
    )
    m.goal = pyo.Objective(expr=sum(m.u[i] ** 2 + m.y[i] ** 2 for i in m.u) / n)
    problem = {
        "variables": {
            "u": {"size": n, "lower": -5, "upper": 5, "start": 0},
            "y": {"size": n + 1, "start": 0},
        },
        "minimize": f"sum(i = 1..{n}, u[i]^2 + y[i]^2)/{n}",
        "subject_to": {
            "first": "y[1] == 1",
            f"step[i = 1..{n}]": f"y[i + 1] == y[i] + (u[i] - y[i]^3)/{n}",
        },
    }
    return m, problem


def nl_file(n):
    """The processor time to read, compile, solve and check."""

    def seconds(problem):
        began = time.process_time()
        result = ravine.run({"problem": problem})
        assert result.success
        return time.process_time() - began

    model, formulas = control_problem(n)
    with tempfile.TemporaryDirectory() as folder:
        file = pathlib.Path(folder, "control.nl")
        model.write(str(file))
        rounds = [[seconds({"model": {"nl": {"file": file}}}), seconds(formulas)] for _ in range(5)]
    from_nl, from_formulas = 1e3 * np.min(rounds, axis=0)
    print(
        f"A control problem of {2 * n + 1:,} variables takes {from_nl:.0f} ms as an .nl file, and "
        f"{from_formulas:.0f} ms as a run file: {from_nl / from_formulas:.2f} times as long."
    )


if __name__ == "__main__":
    print(f"Microseconds of processor time for each evaluation, beside SciPy {scipy.__version__}\n")
    print(f"{'':40} {'objective':>9} {'Ravine':>9} {'SciPy':>9} {'ratio':>7}")
    for method in ("Nelder-Mead", "L-BFGS-B"):
        for n in (2, 10):
            compare(method, n, rosenbrock)
    for n in (2, 10, 100):
        compare("L-BFGS-B", n, with_gradient)
    python_model()
    nl_file(5000)
