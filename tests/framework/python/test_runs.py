"""What SciPy lacks: names, integers, run files, workers, folders, ask and tell, and methods."""

import html
import json
import os
import pathlib
import subprocess

import numpy as np
import pytest
from scipy.optimize import rosen

import ravine

START = [-1.2, 1.0]
BOX = [(-2, 2)] * 2


def test_named_variables_integers_and_catalogues():
    def cost(teeth, module, shifts):
        assert type(teeth) is int
        return (teeth * module - 41) ** 2 + 0.01 * teeth + ((shifts - [1, 2]) ** 2).sum()

    variables = {
        "teeth": {"type": "integer", "lower": 12, "upper": 40},
        "module": {"values": [1, 1.25, 2, 2.5]},
        "shifts": np.zeros(2),
    }
    room = {"type": "ineq", "fun": lambda teeth, module, shifts: teeth - 21}
    r = ravine.minimize(cost, variables, constraints=room, budget=20_000)
    assert (r.x["teeth"], r.x["module"]) == (33, 1.25)
    assert r.x["shifts"] == pytest.approx([1, 2], abs=1e-4)


def test_named_gradient_and_integrality():
    r = ravine.minimize(
        lambda a, b: (a - 1) ** 2 + (b - 9) ** 2,
        {"a": 3.0, "b": (0, 5)},
        jac=lambda a, b: {"b": 2 * (b - 9), "a": 2 * (a - 1)},
    )
    assert r.x == pytest.approx({"a": 1, "b": 5})
    r = ravine.minimize(lambda x: ((x - 1.4) ** 2).sum(), [0, 0], bounds=BOX, integrality=[1, 0])
    assert r.x == pytest.approx([1, 1.4], abs=1e-5)


def test_criteria_and_their_front():
    r = ravine.run(
        {
            "problem": {
                "variables": {"x": [-3, 3]},
                "model": lambda x: {"left": x**2, "both": [x, (x - 2) ** 2]},
                "criteria": {"a": {"minimize": "left"}, "b": {"minimize": "both[2]"}},
            },
            "pipeline": {"pareto": {"points": 5}},
        }
    )
    front = r.stages[0].findings.front
    assert len(front) == 5
    assert [row.criteria.a**0.5 + row.criteria.b**0.5 for row in front] == pytest.approx(
        [2] * 5, abs=1e-3
    )


def test_run_file_gives_the_fields_of_the_program():
    pathlib.Path("wing.py").write_text("import numpy\ndef weigh(v): return {'mass': v @ v}\n")
    pathlib.Path("wing.yaml").write_text(
        "problem:\n  variables: {v: {size: 2, lower: 1, upper: 4}}\n  minimize: mass\n"
        "  model: {python: {file: wing.py, function: weigh, outputs: [mass]}}\n"
    )
    r = ravine.run("wing.yaml", pipeline="sqp")
    printed = subprocess.check_output(["ravine", "run", "wing.yaml", "--json", "--pipeline=sqp"])
    assert r.objective == pytest.approx(2)
    assert {**r, "seconds": 0} == {**json.loads(printed), "seconds": 0}
    with pytest.raises(ravine.InputError, match="mas"):
        ravine.run({"problem": {"variables": {"x": [0, 1]}, "minimize": "mas"}})


def test_workers_are_processes_and_do_not_change_the_answer():
    def noting(x):
        pathlib.Path(str(os.getpid())).touch()
        return rosen(x)

    search = {"bounds": BOX, "pipeline": "differential-evolution", "budget": 300}
    alone = ravine.minimize(rosen, START, **search)
    shared = ravine.minimize(noting, START, workers=3, **search)
    assert (shared.x.tolist(), shared.nfev) == (alone.x.tolist(), alone.nfev)
    workers = {int(name) for name in os.listdir()}
    assert len(workers) > 1
    assert os.getpid() not in workers
    assert not any(os.path.exists(f"/proc/{worker}") for worker in workers)


def test_a_worker_that_dies_is_one_failed_point():
    def f(x):
        return os._exit(3) if x[0] < -1.5 else rosen(x)

    r = ravine.minimize(f, START, bounds=BOX, pipeline=["random-search", "bfgs"], workers=2)
    assert r.success
    assert r.details.evaluations.failed > 0


@pytest.mark.parametrize("named", [False, True])
def test_resume_repeats_no_call(named):
    calls = []

    def solve(fail_at, **settings):
        def f(x):
            if len(calls) == fail_at:
                raise KeyboardInterrupt
            calls.append(x)
            return rosen(x)

        calls.clear()
        x0 = {"x": np.array(START)} if named else START
        return ravine.minimize(f, x0, method="Nelder-Mead", **settings)

    whole = solve(None)
    with pytest.raises(KeyboardInterrupt):
        solve(60, out="kept", resume=True)
    resumed = solve(None, out="kept", resume=True)
    assert (resumed.fun, resumed.nfev) == (whole.fun, whole.nfev)
    assert len(calls) == whole.nfev - 60
    with pytest.raises(ravine.InputError, match="kept"):
        solve(None, out="kept")


def test_resume_of_a_run_file():
    problem = {"variables": {"x": {"start": 9}}, "minimize": "cosh(x - 1)"}
    assert ravine.run({"problem": problem, "budget": 4}, out="kept").status == "budget"
    assert ravine.resume("kept", budget=5000).x.x == pytest.approx(1, abs=1e-5)


def test_notebook_shows_the_report():
    page = html.unescape(ravine.minimize(rosen, START, out="kept")._repr_html_())
    assert pathlib.Path("kept/report.html").read_text() in page
    problem = {"name": "<b>", "variables": {"x": {"start": 9}}, "minimize": "x^2"}
    summary = ravine.run({"problem": problem})._repr_html_()
    assert "<svg" in summary
    assert "&lt;b&gt;" in summary
    assert "<b>" not in summary


def test_vectorized_objective(counted):
    search = {
        "bounds": BOX,
        "constraints": {"type": "ineq", "fun": lambda x: 1 - x @ x},
        "pipeline": "differential-evolution",
        "budget": 2000,
    }
    f = counted(rosen)
    r = ravine.minimize(f, START, vectorized=True, **search)
    assert r.x == pytest.approx(ravine.minimize(rosen, START, **search).x)
    assert sum(x.shape[1] for x in f.points) == r.nfev > 5 * len(f.points)
    with pytest.raises(ValueError, match="a column each"):
        ravine.minimize(lambda x: (x**2).sum(), START, vectorized=True, **search)


@pytest.mark.parametrize("pipeline", ["cma-es", {"multistart": {"starts": 4}}])
def test_ask_and_tell_gives_what_minimize_gives(pipeline):
    search = ravine.Search(START, BOX, pipeline=pipeline, budget=700)
    while points := search.ask():
        search.tell([rosen(x) for x in points])
    direct = ravine.minimize(rosen, START, bounds=BOX, pipeline=pipeline, budget=700)
    assert (search.result().fun, search.result().nfev) == (direct.fun, direct.nfev)


def test_ask_and_tell_with_constraints_and_left_early():
    search = ravine.Search({"a": (0, 3), "b": (0, 3)}, inequalities=1, pipeline="sqp")
    with pytest.raises(ValueError, match="constraints"):
        search.tell([1.0])
    while points := search.ask():
        search.tell([p["a"] + p["b"] for p in points], [[1 - p["a"] * p["b"]] for p in points])
    assert search.result().x == pytest.approx({"a": 1, "b": 1}, abs=1e-4)

    with ravine.Search(START, BOX, pipeline="cma-es") as search:
        told = [rosen(x) for x in search.ask()]
        search.tell(told)
    assert (search.result().status, search.result().fun) == ("interrupted", min(told))
    ravine.Search(START, BOX, pipeline={"multistart": {"pipeline": compass}})  # Only dropped.


def compass(stage, step=0.5, least=1e-7):
    best = yield stage.start
    moves = np.vstack([np.diag(stage.scale), -np.diag(stage.scale)])
    while step > least:
        trial = min((yield best.x + step * moves))
        best, step = (trial, step) if trial < best else (best, step / 2)
    return "the step is small"


def bowl(x):
    return (x[0] - 1) ** 2 + 3 * (x[1] + 0.5) ** 2


@pytest.mark.parametrize(
    "pipeline",
    [
        compass,
        ["random-search", {compass: {"step": 0.1}}],
        {"multistart": {"starts": 6, "pipeline": compass}},
    ],
)
def test_method_in_python(pipeline):
    r = ravine.minimize(bowl, START, bounds=BOX, pipeline=pipeline)
    assert r.success
    assert r.x == pytest.approx([1, -0.5], abs=1e-5)


def test_method_in_python_under_a_transform_on_formulas():
    problem = {
        "variables": {"x": [0, 3], "y": [0, 3]},
        "minimize": "x^2 + y^2",
        "subject_to": ["x >= 1"],
    }
    r = ravine.run({"problem": problem}, pipeline={"augmented-lagrangian": {"pipeline": compass}})
    assert r.objective == pytest.approx(1, abs=1e-4)
    with pytest.raises(ravine.InputError, match="compass"):
        ravine.run({"problem": problem}, pipeline=compass)
    with pytest.raises(ravine.InputError, match="stepp"):
        ravine.minimize(bowl, START, pipeline={compass: {"stepp": 1}})


def test_method_in_python_is_held_to_the_budget_and_repeats_by_its_seed():
    closed = []

    @ravine.method(handles=["bounds", "constraints"], needs=["box"])
    def random_search(stage):
        try:
            while True:
                value = yield stage.random.uniform(stage.lower, stage.upper)
                assert value.feasible == (value.x[0] >= 0) == (value.constraints[0] <= 0)
        finally:
            closed.append(True)

    right = {"type": "ineq", "fun": lambda x: x[0]}
    search = {"bounds": BOX, "constraints": right, "pipeline": random_search, "budget": 40}
    results = [ravine.minimize(bowl, START, seed=seed, **search) for seed in (1, 1, 2)]
    assert [r.nfev for r in results] == [40] * 3
    assert results[0].fun == results[1].fun != results[2].fun
    assert len(closed) == 3
