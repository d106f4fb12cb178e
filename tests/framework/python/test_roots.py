"""The root finders."""

import math

import numpy as np
import pytest

import ravine


def crossing(x, radius):
    return [x[0] ** 2 + x[1] ** 2 - radius**2, x[0] - x[1]]


def crossing_slopes(x, radius):
    return np.array([[2 * x[0], 2 * x[1]], [1, -1]])


@pytest.mark.parametrize("method", [None, "hybr", "lm", "broyden1"])
@pytest.mark.parametrize("jac", [None, crossing_slopes])
def test_root(method, jac):
    r = ravine.root(crossing, [3, 1], args=(2,), method=method, jac=jac)
    assert r.success
    assert r.x == pytest.approx([math.sqrt(2)] * 2, abs=1e-8)
    assert r.fun == pytest.approx([0, 0], abs=1e-7)


def test_unknowns_on_a_grid():
    cubes = np.arange(1.0, 7).reshape(2, 3)
    r = ravine.root(lambda u: u**3 - cubes, np.ones((2, 3)), method="krylov")
    assert r.x == pytest.approx(np.cbrt(cubes))


def test_fsolve():
    x, info, code, _ = ravine.fsolve(
        crossing, [3, 1], 2, lambda x, r: crossing_slopes(x, r).T, full_output=True, col_deriv=True
    )
    assert code == 1
    assert x == pytest.approx([math.sqrt(2)] * 2, abs=1e-8)
    assert info["fvec"] == pytest.approx([0, 0], abs=1e-7)


def test_no_root_is_no_success():
    assert ravine.root(lambda x: x**2 + 1, 1).status == "infeasible"
    with pytest.warns(RuntimeWarning, match="no root"):
        ravine.fsolve(lambda x: x**2 + 1, 1)
    with pytest.raises(ValueError, match="different signs"):
        ravine.brentq(math.cosh, -1, 1)
    with pytest.raises(RuntimeError, match="no root"):
        ravine.brentq(math.tan, 1, 2)


def test_one_equation():
    def f(x):
        return math.cos(x) - x

    found = [
        ravine.brentq(f, 0, 1),
        ravine.bisect(f, 1, 0, xtol=1e-6, maxiter=100),
        ravine.newton(f, 1),
        ravine.newton(f, 1, lambda x: -math.sin(x) - 1),
        ravine.root_scalar(f, x0=0, x1=1).root,
        ravine.root_scalar(lambda x: (f(x), -math.sin(x) - 1), x0=1, fprime=True).root,
    ]
    assert found == pytest.approx([0.7390851332151607] * len(found), abs=1e-10)
    assert not ravine.root_scalar(f, bracket=(0, 1), method="bisect", maxiter=3).converged
