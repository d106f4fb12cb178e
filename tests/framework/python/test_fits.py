"""`least_squares` and `curve_fit`."""

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

import ravine

T = np.linspace(0, 4, 40)
NOISE = np.random.default_rng(1).normal(size=T.size)
Y = 2.5 * np.exp(-1.3 * T) + 0.5 + 0.05 * NOISE


def decay(t, a, rate, level):
    return a * np.exp(-rate * t) + level


def decay_slopes(t, a, rate, level):
    return np.column_stack([np.exp(-rate * t), -a * t * np.exp(-rate * t), np.ones(t.size)])


@pytest.mark.parametrize("loss", ["linear", "soft_l1", "huber", "cauchy", "arctan"])
@pytest.mark.parametrize("jac", ["2-point", lambda p, t, y: decay_slopes(t, *p)])
def test_least_squares_agrees_with_scipy(loss, jac):
    spoilt = Y + 3 * (np.arange(T.size) == 7)
    arguments = {
        "fun": lambda p, t, y: decay(t, *p) - y,
        "x0": [2, 1, 0.3],
        "jac": jac,
        "bounds": (0, [10, 10, 0.45]),
        "loss": loss,
        "f_scale": 0.1,
        "args": (T,),
        "kwargs": {"y": spoilt},
    }
    ours = ravine.least_squares(**arguments)
    theirs = scipy.optimize.least_squares(**arguments, ftol=1e-14, xtol=1e-14, gtol=1e-14)
    assert ours.success
    assert ours.cost == pytest.approx(theirs.cost, rel=1e-7)
    assert ours.x == pytest.approx(theirs.x, rel=1e-3)
    assert ours.fun == pytest.approx(decay(T, *ours.x) - spoilt)
    assert ours.active_mask.tolist() == theirs.active_mask.tolist()
    assert ours.optimality < 1e-4


def test_sparsity_saves_differences(counted):
    n = 150

    def chain(x):
        padded = np.pad(x, 1)
        return (3 - 2 * x) * x - padded[:-2] - 2 * padded[2:] + 1

    def slopes(x):
        return scipy.sparse.diags_array([-1, 3 - 4 * x, -2], offsets=[-1, 0, 1], shape=(n, n))

    f = counted(chain)
    sparse = ravine.least_squares(f, -np.ones(n), method="trf", jac_sparsity=slopes(np.ones(n)))
    full = ravine.least_squares(chain, -np.ones(n), method="trf")
    exact = ravine.least_squares(chain, -np.ones(n), method="trf", jac=slopes)
    assert max(sparse.cost, exact.cost) < 1e-15
    assert sparse.nfev == len(f.points) < full.nfev / 4
    with pytest.raises(ValueError, match="jac_sparsity"):
        ravine.least_squares(chain, -np.ones(n), jac_sparsity=np.ones((n - 1, n)))


@pytest.mark.parametrize("loss", ["linear", "huber"])
def test_results_from_a_loop_do_not_describe_its_last_data(loss):
    def misses(p):
        return p * T - y

    results = []
    for slope in (1, 2):
        y = slope * Y
        results.append(ravine.least_squares(misses, [1], loss=loss))
    first, last = results
    assert first.fun == pytest.approx(first.x * T - Y)
    assert last.jac.shape == (T.size, 1)
    with pytest.raises(RuntimeError, match="data have changed"):
        first.get("jac")


def test_residuals_in_single_precision():
    t, y = T.astype(np.float32), Y.astype(np.float32)
    r = ravine.least_squares(lambda p: decay(t, *p.astype(np.float32)) - y, [1, 1, 1], method="trf")
    assert r.success
    assert r.x == pytest.approx(ravine.curve_fit(decay, T, Y, [1, 1, 1])[0], rel=1e-3)


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"jac": decay_slopes, "method": "lm", "maxfev": 5000},
        {"sigma": 0.05 + 0.01 * T},
        {"sigma": 0.05 + 0.01 * T, "absolute_sigma": True},
        {"sigma": 0.01 * 0.5 ** np.abs(np.subtract.outer(range(40), range(40)))},
        {"bounds": (0, [5, 5, 5])},
    ],
)
def test_curve_fit_agrees_with_scipy(arguments):
    p, covariance = ravine.curve_fit(decay, T, Y, [1, 1, 1], **arguments)
    expected, expected_covariance = scipy.optimize.curve_fit(decay, T, Y, [1, 1, 1], **arguments)
    assert p == pytest.approx(expected, rel=1e-4)
    assert covariance == pytest.approx(expected_covariance, rel=1e-3)


def test_gaps_in_the_data():
    gappy = np.where(np.arange(T.size) == 3, np.nan, Y)
    with pytest.raises(ValueError, match="nan_policy"):
        ravine.curve_fit(decay, T, gappy)
    p, _ = ravine.curve_fit(decay, T, gappy, nan_policy="omit")
    assert p == pytest.approx(ravine.curve_fit(decay, np.delete(T, 3), np.delete(Y, 3))[0])


def test_a_fit_that_is_no_fit_says_so():
    with pytest.warns(ravine.OptimizeWarning):
        _, covariance = ravine.curve_fit(lambda t, a, b: a * b * t, T, 2 * T + NOISE, [1, 1])
    assert np.isinf(covariance).all()
    with pytest.raises(RuntimeError, match="budget"):
        ravine.curve_fit(decay, T, Y, [1, 1, 1], maxfev=6)
    with pytest.raises(ZeroDivisionError):
        ravine.curve_fit(lambda t, a: 1 // 0, T, Y)


CURVES = {
    "nanosecond decay": (decay, np.linspace(0, 5e-7, 60), [3e-6, 1.1e7, 4e-7]),
    "spectral line": (
        lambda x, a, mu, s, b: a * np.exp(-((x - mu) ** 2) / (2 * s**2)) + b,
        np.linspace(6500, 6600, 200),
        [4200, 6562.8, 1.7, 900],
    ),
    "ring-down": (
        lambda t, a, tau, w, phi: a * np.exp(-t / tau) * np.sin(w * t + phi),
        np.linspace(0, 0.02, 300),
        [0.3, 0.008, 2764, 1.1],
    ),
    "dose and response": (
        lambda c, top, half, n: top / (1 + (half / c) ** n),
        np.geomspace(1e-10, 1e-4, 25),
        [87, 3e-8, 1.4],
    ),
    "growth by year": (
        lambda t, top, k, mid: top / (1 + np.exp(-k * (t - mid))),
        np.arange(1950.0, 2020),
        [5.2e7, 0.15, 1991],
    ),
    "two predictors": (
        lambda x, a, m, n: a * x[0] ** m * x[1] ** n,
        np.random.default_rng(2).uniform([[1e4], [0.7]], [[1e5], [9]], (2, 50)),
        [0.023, 0.8, 0.4],
    ),
}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", CURVES)
def test_fit_with_no_start(name, seed):
    f, x, truth = CURVES[name]
    clean = f(x, *truth)
    y = clean + 0.02 * np.ptp(clean) * np.random.default_rng(seed).normal(size=clean.size)
    p, _ = ravine.curve_fit(f, x, y)
    best, _ = scipy.optimize.curve_fit(f, x, y, truth)
    assert np.sum((f(x, *p) - y) ** 2) <= np.sum((f(x, *best) - y) ** 2) * (1 + 1e-6)
    if name != "ring-down":  # Its phase and the sign of its amplitude are not unique.
        assert p == pytest.approx(best, rel=1e-3)


def test_search_for_a_start_keeps_to_bounds_and_budget():
    tried = []

    def f(t, a, rate, level):
        tried.append([a, rate, level])
        return decay(t, a, rate, level)

    *_, result, _, _ = ravine.curve_fit(f, T, Y, bounds=(0.1, 4), budget=600, full_output=True)
    assert result.x == pytest.approx([2.5, 1.3, 0.5], rel=0.1)
    assert result.nfev <= 600
    assert len(tried) <= result.nfev + 7  # The covariance takes central differences.
    assert np.min(tried) >= 0.1
    assert np.max(tried) <= 4
