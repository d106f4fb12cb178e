"""`minimize` with SciPy's arguments."""

import math
import pickle

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from scipy.optimize import (
    BFGS,
    Bounds,
    LinearConstraint,
    NonlinearConstraint,
    rosen,
    rosen_der,
    rosen_hess,
    rosen_hess_prod,
)

import ravine

START = [-1.2, 1.0]
METHODS = [
    "Nelder-Mead",
    "Powell",
    "CG",
    "BFGS",
    "Newton-CG",
    "L-BFGS-B",
    "TNC",
    "COBYQA",
    "SLSQP",
    "trust-constr",
    "dogleg",
    "trust-ncg",
    "trust-exact",
    "trust-krylov",
]


@pytest.mark.parametrize("method", [None, *METHODS])
def test_each_method_solves_and_counts_truly(method, counted):
    f = counted(rosen)
    r = ravine.minimize(f, START, method=method)
    assert (r.success, r.status) == (True, "converged")
    assert r.x == pytest.approx([1, 1], abs=1e-3)
    assert r.fun == rosen(r.x)
    assert r.nfev == len(f.points)


@pytest.mark.parametrize(
    "derivatives",
    [
        {"fun": rosen, "jac": rosen_der},
        {"fun": lambda x: (rosen(x), rosen_der(x)), "jac": True},
        {"fun": rosen, "jac": rosen_der, "hess": rosen_hess},
        {"fun": rosen, "jac": rosen_der, "hessp": rosen_hess_prod},
        {"fun": rosen, "jac": rosen_der, "hess": BFGS()},
    ],
)
def test_derivatives_are_used(derivatives):
    r = ravine.minimize(x0=START, **derivatives)
    assert r.x == pytest.approx([1, 1], abs=1e-6)
    assert r.njev > 0
    assert (r.nhev > 0) == ("hessp" in derivatives or derivatives.get("hess") is rosen_hess)


def test_fields_that_are_computed_when_read():
    r = ravine.minimize(lambda x, a: a * x[0] ** 2 + (x[1] - 1) ** 2, [3, 3], args=4)
    assert r.jac == pytest.approx([0, 0], abs=1e-5)
    assert r.hess_inv == pytest.approx(np.diag([1 / 8, 1 / 2]), abs=1e-4)
    assert r.hess_inv.todense() @ [8, 2] == pytest.approx([1, 1], abs=1e-3)
    copy = pickle.loads(pickle.dumps(r))
    assert (copy.fun, copy.details.status) == (r.fun, "converged")


@pytest.mark.parametrize("bounds", [[(None, 0.5), (0, None)], Bounds([-np.inf, 0], [0.5, np.inf])])
def test_bounds_are_never_left(bounds, counted):
    f = counted(rosen)
    r = ravine.minimize(f, [3, -1], bounds=bounds)
    assert r.x == pytest.approx([0.5, 0.25], abs=1e-5)
    assert r.jac[0] == pytest.approx(-1, abs=1e-3)
    assert all(x[0] <= 0.5 and x[1] >= 0 for x in f.points)


def hs71(x):
    return x[0] * x[3] * x[:3].sum() + x[2]


def hs71_gradient(x):
    return [x[3] * (x[0] + x[:3].sum()), x[0] * x[3], x[0] * x[3] + 1, x[0] * x[:3].sum()]


@pytest.mark.parametrize("jac", [None, hs71_gradient])
@pytest.mark.parametrize(
    "constraints",
    [
        [
            {"type": "ineq", "fun": lambda x, least: x.prod() - least, "args": (25,)},
            {"type": "eq", "fun": lambda x: x @ x - 40},
        ],
        NonlinearConstraint(lambda x: [x.prod(), x @ x], [25, 40], [100, 40]),
    ],
)
def test_constraints(constraints, jac):
    r = ravine.minimize(hs71, [1, 5, 5, 1], jac=jac, bounds=[(1, 5)] * 4, constraints=constraints)
    assert r.success
    assert r.fun == pytest.approx(17.0140173, abs=2e-5)
    assert r.maxcv <= 1e-6


def test_constraints_with_hessians_agree_with_scipy():
    problem = {
        "method": "trust-constr",
        "jac": rosen_der,
        "hess": rosen_hess,
        "bounds": Bounds([0, -0.5], [1, 2]),
        "constraints": [
            LinearConstraint(scipy.sparse.csr_array([[1, 3], [2, 1]]), [-np.inf, 1], [1.2, 1]),
            NonlinearConstraint(
                lambda x: [x[0] ** 2 + x[1], -(x[0] ** 2) - x[1] ** 2],
                [-np.inf, -0.2005],
                [1, np.inf],
                jac=lambda x: scipy.sparse.csr_array([[2 * x[0], 1], [-2 * x[0], -2 * x[1]]]),
                hess=lambda x, v: v[0] * np.diag([2, 0]) - v[1] * np.diag([2, 2]),
            ),
        ],
    }
    ours = ravine.minimize(rosen, [0.5, 0], **problem)
    theirs = scipy.optimize.minimize(rosen, [0.5, 0], tol=1e-10, **problem)
    assert ours.success
    assert ours.nhev > 0
    assert ours.x == pytest.approx(theirs.x, abs=1e-4)


@pytest.mark.filterwarnings("ignore:.*has no `hess`")
@pytest.mark.parametrize("method", [None, "trust-constr"])
@pytest.mark.parametrize("has_hessian", [True, False])
def test_large_sparse_problem_whose_start_hides_the_pattern(method, has_hessian):
    n = 400

    def jacobian(x):
        dense = np.zeros((n // 2, n))
        dense[np.arange(n) // 2, np.arange(n)] = 2 * x
        return scipy.sparse.csr_array(dense)

    discs = NonlinearConstraint(
        lambda x: x[::2] ** 2 + x[1::2] ** 2,
        -np.inf,
        2,
        jac=jacobian,
        hess=(lambda x, v: scipy.sparse.diags_array(2 * np.repeat(v, 2))) if has_hessian else None,
    )
    r = ravine.minimize(
        lambda x: ((x - 3) ** 2).sum(),
        np.zeros(n),
        method=method,
        jac=lambda x: 2 * (x - 3),
        hess=lambda x: 2 * scipy.sparse.eye_array(n),
        constraints=[discs, LinearConstraint(scipy.sparse.eye_array(n), -5, 5)],
    )
    assert r.success
    assert r.x == pytest.approx(np.ones(n), abs=1e-5)
    assert (r.nhev > 0) == has_hessian


def test_no_feasible_point():
    apart = [{"type": "ineq", "fun": lambda x: x - 1}, {"type": "ineq", "fun": lambda x: -x}]
    r = ravine.minimize(lambda x: x @ x, [0.3], constraints=apart, budget=2000)
    assert (r.success, r.status) == (False, "infeasible")


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        ({"options": {"maxls": 5}}, "maxls"),
        ({"options": {"maxitre": 5}}, "maxiter"),
        ({"method": "BFGS", "options": {"maxcor": 5}}, "memory"),
        ({"method": "newtonn"}, "^unknown stage `newtonn`"),
        ({"budgett": 5}, "budget"),
        ({"jac": "cs"}, "cs"),
        ({"hess": rosen_hess, "budget": 500}, "jac"),
        ({"method": "BFGS", "pipeline": "sqp"}, "pipeline"),
        ({"pipeline": ["bfgs", "sqp"], "tol": 1e-3}, "tol"),
        ({"constraints": LinearConstraint([1, 1], 0, 1, keep_feasible=True)}, "keep_feasible"),
        ({"constraints": {"type": "eq", "fun": sum, "hess": sum}}, "hess"),
        ({"method": "BFGS", "constraints": {"type": "eq", "fun": sum}}, "bfgs"),
        ({"bounds": [(0, 1)] * 3}, "bounds"),
        ({"resume": True}, "out"),
    ],
)
def test_what_is_not_honoured_is_an_error(arguments, word):
    with pytest.raises((TypeError, ValueError), match=word):
        ravine.minimize(rosen, START, **arguments)


def test_derivatives_beside_an_objective_that_has_none(counted):
    f, slopes = counted(lambda x: x @ x), counted(lambda x: [1, 1])
    line = {"type": "eq", "fun": lambda x: x.sum() - 1, "jac": slopes}
    r = ravine.minimize(f, START, constraints=line)
    assert r.x == pytest.approx([0.5, 0.5])
    assert r.nfev == len(f.points)
    assert slopes.points
    shared = ravine.minimize(f, START, constraints=line, workers=2)
    assert (shared.fun, shared.nfev) == (r.fun, r.nfev)
    r = ravine.minimize(rosen, START, hess=rosen_hess, method="trust-constr")
    assert r.x == pytest.approx([1, 1], abs=1e-6)
    assert r.nhev > 0

    f = counted(rosen)
    with pytest.warns(UserWarning, match="constraint 1 is not used"):
        ravine.minimize(f, START, constraints=line, budget=12)
    assert len(f.points) <= 12


def test_single_precision():
    def f(x):
        return rosen(x.astype(np.float32))

    with pytest.warns(UserWarning, match="precision=1e-7"):
        assert not ravine.minimize(f, START, method="L-BFGS-B").success
    assert ravine.minimize(f, START, method="L-BFGS-B", precision=1e-7).fun < 1e-4


@pytest.mark.parametrize(
    ("method", "key"), [("COBYLA", "rhobeg"), ("dogleg", "initial_trust_radius")]
)
def test_first_step(method, key, counted):
    f = counted(lambda x: x @ x)
    derivatives = {"jac": lambda x: 2 * x, "hess": lambda x: 2 * np.eye(2)}
    ravine.minimize(f, [30, 4], method=method, options={key: 0.5}, **derivatives)
    assert np.linalg.norm(f.points[1] - f.points[0]) == pytest.approx(0.5, rel=0.1)


def test_options_take_effect(counted):
    f = counted(rosen)
    r = ravine.minimize(f, START, method="Nelder-Mead", options={"maxfev": 30})
    assert (r.status, len(f.points)) == ("budget", 30)
    r = ravine.minimize(rosen, START, options={"maxiter": 3, "maxfev": np.inf, "return_all": True})
    assert (r.success, r.nit, len(r.allvecs)) == (False, 3, 4)
    loose, tight = (
        ravine.minimize(rosen, START, method="Nelder-Mead", tol=t) for t in (1e-3, 1e-9)
    )
    assert loose.success
    assert loose.nfev < tight.nfev
    f = counted(rosen)
    simplex = [[0, 0], [2, 0], [0, 2]]
    ravine.minimize(f, START, method="Nelder-Mead", options={"initial_simplex": simplex})
    assert sorted(x.tolist() for x in f.points[:3]) == sorted(simplex)


@pytest.mark.parametrize("method", [None, "Nelder-Mead", "L-BFGS-B", "SLSQP", "COBYLA"])
def test_callback_sees_whole_points(method):
    seen = []
    bounds = [(-2, 2), (-2, 2), (1, 1)]
    r = ravine.minimize(rosen, [0.5, 0.5, 1], method=method, bounds=bounds, callback=seen.append)
    assert len(seen) == r.nit > 0
    assert all(x[2] == 1 for x in seen)


def test_callback_can_stop_the_run():
    def stop(intermediate_result):
        if intermediate_result.fun < 1:
            raise StopIteration

    r = ravine.minimize(rosen, START, callback=stop)
    assert r.status == "interrupted"
    assert 1e-3 < r.fun < 1


def test_function_may_change_its_argument_and_leave_its_domain():
    def f(x):
        x -= 2
        return x[0] - math.log(x[0])

    assert ravine.minimize(f, [9]).x == pytest.approx([3], abs=1e-5)
    with pytest.raises(ValueError, match=r"math domain|expected a positive"):
        ravine.minimize(f, [0])


def test_inside_scipy():
    r = scipy.optimize.minimize(
        lambda x: (hs71(x), hs71_gradient(x)),
        [1, 5, 5, 1],
        method=ravine.scipy_method,
        jac=True,
        bounds=Bounds(1, 5),
        constraints=NonlinearConstraint(lambda x: [x.prod(), x @ x], [25, 40], [np.inf, 40]),
        tol=1e-9,
        options={"pipeline": "sqp", "maxiter": 100},
    )
    assert isinstance(r, scipy.optimize.OptimizeResult)
    assert r.success
    assert r.fun == pytest.approx(17.0140173, abs=2e-5)
    assert r.jac == pytest.approx(hs71_gradient(r.x))
    r = scipy.optimize.minimize_scalar(math.cos, bounds=(0, 6), method=ravine.scipy_method)
    assert r.x == pytest.approx(math.pi, abs=1e-6)


def test_one_variable():
    assert ravine.minimize_scalar(lambda x: (x - 7) ** 2).x == pytest.approx(7, abs=1e-6)
    r = ravine.minimize_scalar(math.cos, bounds=(4, 6), method="bounded")
    assert r.x == 4
