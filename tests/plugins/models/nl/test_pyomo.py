"""`ravine -AMPL` as Pyomo calls it."""

import json
import math
import subprocess

import pyomo.environ as pyo
import pytest
from pyomo.common.errors import ApplicationError
from pyomo.mpec import Complementarity, complements
from pyomo.opt import TerminationCondition


def solve(model, labels=False, **options):
    solver = pyo.SolverFactory("asl:ravine")
    assert solver.available()
    results = solver.solve(model, options=options, symbolic_solver_labels=labels)
    return results.solver.termination_condition


def new_model():
    model = pyo.ConcreteModel()
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


@pytest.mark.parametrize("labels", [False, True])
@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_duals_are_the_slopes_of_the_objective(sense, labels):
    m = new_model()
    m.x = pyo.Var(range(6))
    sign = 1 if sense == pyo.minimize else -1
    m.goal = pyo.Objective(expr=sign * sum((m.x[i] - 1) ** 2 for i in m.x), sense=sense)
    m.floor = pyo.Constraint(expr=m.x[0] >= 2)
    m.roof = pyo.Constraint(expr=m.x[1] <= -1)
    m.level = pyo.Constraint(expr=m.x[2] ** 3 == 8)
    m.above = pyo.Constraint(expr=(4, m.x[3], 9))
    m.below = pyo.Constraint(expr=(-9, m.x[4], -3))
    m.idle = pyo.Constraint(expr=m.x[5] <= 50)
    assert solve(m, labels) == TerminationCondition.optimal
    assert [m.x[i].value for i in m.x] == pytest.approx([2, -1, 2, 4, -3, 1], abs=1e-5)
    duals = [sign * m.dual[c] for c in (m.floor, m.roof, m.level, m.above, m.below, m.idle)]
    assert duals == pytest.approx([2, -4, 2 / 12, 6, -8, 0], abs=1e-4)


def test_integers_in_each_of_the_files_groups():
    m = new_model()
    m.n = pyo.Var(["both", "rows", "goal", "linear"], within=pyo.Integers, bounds=(0, 9))
    m.x = pyo.Var(["both", "rows", "goal", "linear"], bounds=(0, 9))
    m.pick = pyo.Var(within=pyo.Binary)
    m.limits = pyo.ConstraintList()
    for v in (m.n, m.x):
        m.limits.add(v["both"] ** 2 <= 6.25)
        m.limits.add(v["rows"] ** 2 <= 12.25)
        m.limits.add(v["linear"] <= 5.5)
    m.limits.add(m.pick <= 0.5)
    terms = [
        (v["both"] - 8) ** 2 + (v["goal"] - 4.4) ** 2 - v["rows"] - v["linear"] for v in (m.n, m.x)
    ]
    m.goal = pyo.Objective(expr=sum(terms) - m.pick)
    assert solve(m, labels=True) == TerminationCondition.optimal
    assert [v.value for v in m.n.values()] == [2, 3, 4, 5]
    assert [v.value for v in m.x.values()] == pytest.approx([2.5, 3.5, 4.4, 5.5], abs=1e-4)
    assert m.pick.value == 0


def test_functions_and_defined_variables():
    names = [
        "exp",
        "log",
        "log10",
        "sqrt",
        "sin",
        "cos",
        "tan",
        "asin",
        "acos",
        "atan",
        "sinh",
        "cosh",
        "tanh",
        "asinh",
        "atanh",
    ]
    m = new_model()
    m.x = pyo.Var(names, bounds=(0.1, 0.9))
    m.half = pyo.Expression(names, rule=lambda m, name: m.x[name] / 2 + m.x[name] ** 2)
    m.equal = pyo.Constraint(
        names,
        rule=lambda m, name: (
            getattr(pyo, name)(m.x[name]) + 0.01 * m.half[name] == getattr(math, name)(0.3) + 0.0024
        ),
    )
    m.y = pyo.Var(bounds=(1, 5))
    m.branch = pyo.Constraint(expr=pyo.Expr_if(m.y >= 2, pyo.acosh(m.y), m.y - 1) == 2)
    assert solve(m) == TerminationCondition.optimal
    assert [v.value for v in m.x.values()] == pytest.approx([0.3] * len(names), abs=1e-5)
    assert m.y.value == pytest.approx(math.cosh(2), abs=1e-5)


def test_result_codes():
    m = new_model()
    m.x = pyo.Var(initialize=1)
    m.goal = pyo.Objective(expr=m.x)
    assert solve(m) == TerminationCondition.unbounded
    m.x.value = 1
    m.goal.expr = pyo.cosh(m.x - 9)
    assert solve(m, maxfev=3) == TerminationCondition.maxIterations
    assert (
        solve(m, pipeline="[nelder-mead, {bfgs: {scaled: false}}]") == TerminationCondition.optimal
    )
    m.never = pyo.Constraint(expr=m.x**2 <= -1)
    assert solve(m) == TerminationCondition.infeasible


@pytest.mark.parametrize(("within", "bounds"), [(pyo.Reals, (5, 3)), (pyo.Integers, (2.2, 2.7))])
def test_bounds_that_leave_no_value(within, bounds):
    m = new_model()
    m.x = pyo.Var(within=within, bounds=bounds)
    m.y = pyo.Var()
    m.goal = pyo.Objective(expr=(m.x - m.y) ** 2)
    assert solve(m) == TerminationCondition.infeasible


@pytest.mark.parametrize("feature", ["SOS", "complementarity", "imported function `steam`"])
def test_refusals_reach_the_user(feature, caplog):
    m = new_model()
    m.x = pyo.Var([1, 2], bounds=(0, 1), initialize=0.5)
    m.goal = pyo.Objective(expr=m.x[1] + m.x[2])
    if feature == "SOS":
        m.one = pyo.SOSConstraint(var=m.x, sos=1)
    elif feature == "complementarity":
        m.either = Complementarity(expr=complements(m.x[1] >= 0, m.x[2] >= 0))
    else:
        m.steam = pyo.ExternalFunction(library="tables.so", function="steam")
        m.hot = pyo.Constraint(expr=m.steam(m.x[1]) <= 1)
    with pytest.raises(ApplicationError):
        solve(m)
    assert feature in caplog.text


def test_a_large_model_solves_as_its_run_file_does_and_has_every_dual(tmp_path):
    n = 1500
    m = new_model()
    m.u = pyo.Var(pyo.RangeSet(n), bounds=(-5, 5), initialize=0)
    m.y = pyo.Var(pyo.RangeSet(n + 1), initialize=0)
    m.first = pyo.Constraint(expr=m.y[1] == 1)
    m.step = pyo.Constraint(
        pyo.RangeSet(n), rule=lambda m, i: m.y[i + 1] == m.y[i] + (m.u[i] - m.y[i] ** 3) / n
    )
    m.goal = pyo.Objective(expr=sum(m.u[i] ** 2 + m.y[i] ** 2 for i in m.u) / n)
    m.write(str(tmp_path / "control.nl"))
    (tmp_path / "control.yaml").write_text(f"""
        problem:
          variables:
            u: {{size: {n}, lower: -5, upper: 5, start: 0}}
            y: {{size: {n + 1}, start: 0}}
          minimize: sum(i = 1..{n}, u[i]^2 + y[i]^2)/{n}
          subject_to:
            first: y[1] == 1
            step[i = 1..{n}]: y[i + 1] == y[i] + (u[i] - y[i]^3)/{n}
        """)
    from_nl, from_yaml = (
        json.loads(subprocess.check_output(["ravine", "run", tmp_path / file, "--json"]))
        for file in ("control.nl", "control.yaml")
    )
    assert from_nl["status"] == from_yaml["status"] == "converged"
    assert from_nl["objective"] == pytest.approx(from_yaml["objective"], rel=1e-6)
    assert from_nl["evaluations"]["values"] <= 2 * from_yaml["evaluations"]["values"]

    assert solve(m) == TerminationCondition.optimal
    # The slope of the Lagrangian along u[i] vanishes.
    assert [m.dual[m.step[i]] for i in m.u] == pytest.approx(
        [-2 * m.u[i].value for i in m.u], abs=1e-4
    )
