// Differential equations: their solutions and sensitivities, from the model alone, and in runs.
#include <ravine/trajectory.h>

#include <array>

#include "differences.hpp"
#include "support/solve.hpp"

#ifdef RAVINE_SUNDIALS

namespace ravine::test {
namespace {

/// A name, its initial value and its rate.
using States = std::vector<std::array<std::string, 3>>;

Value with_states(const States& states, const std::string& minimand,
                  const Value& let = Value::map()) {
  Value map = Value::map();
  for (const auto& [name, initial, rate] : states)
    map.set(name, Value::map({{"initial", initial}, {"rate", rate}}));
  return Value::map({{"let", let}, {"ode", Value::map({{"states", map}})}, {"minimize", minimand}});
}

Point solved_at(const Value& problem, const Vector& x, Want want = Want::values) {
  return BareModel(formula_plugin(), problem, {"a", "b"}).at(x, want);
}

auto within(double expected, double share) { return Catch::Matchers::WithinRel(expected, share); }

const States robertson{
    {"A", "1", "-a*A + 1e4*B*C"}, {"B", "0", "a*A - 1e4*B*C - b*B^2"}, {"C", "0", "b*B^2"}};

}  // namespace

TEST_CASE("a solution and its derivatives are those of the closed form") {
  const auto [states, minimand, closed_form] = GENERATE(table<States, std::string, std::string>(
      {{{{"A", "1", "-a*A"}, {"B", "0", "a*A - b*B"}}, "B(2)", "a/(b - a)*(exp(-2*a) - exp(-2*b))"},
       {{{"q", "a", "v"}, {"v", "0", "-b^2*q"}}, "q(5)", "a*cos(5*b)"},
       {{{"y", "a", "b*y*(1 - y)"}},
        "y(1)*y(3)",
        "1/(1 + (1/a - 1)*exp(-b))/(1 + (1/a - 1)*exp(-3*b))"},
       // The time itself varies, and may be before the start.
       {{{"y", "1", "-a*y"}}, "y(b^2) + y(-b)", "exp(-a*b^2) + 1"},
       {{{"y", "0", "cos(t)"}}, "y(a*b)", "sin(a*b)"},
       // At rest until a short pulse, a table's spike, or a smooth one.
       {{{"y", "0", "if(50 < t < 50.001, a, 0) - b*y"}},
        "1e4*y(51)",
        "1e4*a/b*expm1(0.001*b)*exp(-b)"},
       {{{"y", "0", "interp(t, [7, 7.001, 7.002], [0, a*b, 0])"}}, "1e3*y(100)", "a*b"},
       {{{"y", "0", "a*exp(-b*(t - 50)^2)"}}, "y(100)", "a*sqrt(pi/b)"},
       {{{"y", "0", "if(mod(t, 1) < 0.01, a, 0) + if(sin(100*pi*t) > 0, b, 0)"}},
        "y(3)",
        "0.03*a + 1.5*b"},
       {{{"y[i = 1..12]", "if(i == 1, a, 0)", "b*(if(i > 1, y[i - 1], 0) - y[i])"}},
        "y[12](6)",
        "a*(6*b)^11*exp(-6*b)/gamma(12)"}}));
  CAPTURE(closed_form);
  const Vector x{0.7, 1.6};
  const Point found = solved_at(with_states(states, minimand), x, Want::gradient | Want::hessian);
  const Point exact =
      solved_at(Value::map({{"minimize", closed_form}}), x, Want::gradient | Want::hessian);
  CHECK_THAT(found.objective, within(exact.objective, 1e-7));
  for (std::size_t i = 0; i < 2; ++i) {
    CHECK_THAT(found.gradient[i], near(exact.gradient[i], 1e-7));
    for (std::size_t j = 0; j < 2; ++j)
      CHECK_THAT(found.hessian(i, j), near(exact.hessian(i, j), 1e-6));
  }
}

TEST_CASE("sensitivities follow a switch whose time moves with the variables") {
  const auto [states, minimand, closed_form] = GENERATE(table<States, std::string, std::string>(
      {{{{"y", "0", "if(t < a, b, -y)"}}, "y(2)", "a*b*exp(a - 2)"},
       {{{"y", "0", "if(y < a, b, 3)"}}, "y(2)", "a + 3*(2 - a/b)"},
       {{{"y", "b", "-min(y, a)"}}, "y(3)", "a*exp((b - a)/a - 3)"},
       {{{"y", "0", "max(t - a, 0)*b"}}, "y(2)", "b*(2 - a)^2/2"},
       {{{"y", "0", "abs(t - a)*b"}}, "y(2)", "b*(a^2 + (2 - a)^2)/2"}}));
  CAPTURE(closed_form);
  const BareModel model(formula_plugin(), with_states(states, minimand), {"a", "b"});
  CHECK((model.shape().flags & RAVINE_HESSIANS) == 0);
  const Point found = model.at({0.7, 1.6}, Want::gradient);
  const Point exact =
      solved_at(Value::map({{"minimize", closed_form}}), {0.7, 1.6}, Want::gradient);
  CHECK_THAT(found.objective, within(exact.objective, 1e-7));
  for (std::size_t i = 0; i < 2; ++i) CHECK_THAT(found.gradient[i], near(exact.gradient[i], 1e-7));
}

TEST_CASE("Robertson's stiff kinetics have their published solution") {
  // Of the Test Set for Initial Value Problem Solvers, problem ROBER.
  CHECK_THAT(solved_at(with_states(robertson, "A(1e11)"), {0.04, 3e7}).objective,
             within(0.2083340149701255e-7, 1e-4));
  CHECK_THAT(solved_at(with_states(robertson, "B(1e11)"), {0.04, 3e7}).objective,
             within(0.8333360770334713e-13, 1e-4));
  CHECK_THAT(solved_at(with_states(robertson, "C(1e11)"), {0.04, 3e7}).objective,
             within(0.9999999791665050, 1e-10));
  const BareModel model(formula_plugin(), with_states(robertson, "1e6*B(40) + A(1e3)"), {"a", "b"});
  check_against_differences(model, {0.04, 3e7}, 1e-3, 1e-5);
}

TEST_CASE("the accuracy does not depend on the units of the states or of the time") {
  const std::string unit = GENERATE("1e-30", "1e-9", "1e25");
  const std::string second = GENERATE("1e-12", "1e9");
  CAPTURE(unit, second);
  const States states{{"A", "1", "-a*A/" + second},
                      {"B", "0", "(" + unit + "*a*A - b*B)/" + second}};
  const Point found =
      solved_at(with_states(states, "B(2*" + second + ")/" + unit), {1, 2}, Want::gradient);
  CHECK_THAT(found.objective, within(std::exp(-2) - std::exp(-4), 1e-8));
  CHECK_THAT(found.gradient[1], within(3 * std::exp(-4) - std::exp(-2), 1e-7));
}

TEST_CASE("a sensitivity is accurate while its state is at rest") {
  const double input = GENERATE(0.0, 1e-17);
  const Point found =
      solved_at(with_states({{"y", "1", "a*cos(40*t)"}}, "y(5)"), {input, 0}, Want::gradient);
  CHECK_THAT(found.gradient[0], near(std::sin(200) / 40, 1e-6));
}

TEST_CASE("a state that is all rounding, or that runs dry, does not stall the solver") {
  const States cancelling{{"A", "1", "-a*A"}, {"B", "3", "-a*B"}, {"gap", "0", "3*A - B"}};
  CHECK_THAT(solved_at(with_states(cancelling, "gap(10)"), {0.7, 0}).objective, near(0, 1e-9));
  const States tank{{"h", "1", "-a*sqrt(max(h, 0))"}};
  CHECK_THAT(solved_at(with_states(tank, "h(1) + h(10)"), {1, 0}).objective, near(0.25, 1e-8));
}

TEST_CASE("a `let` may use the states, and is then a function of time") {
  const Value let =
      Value::map({{"flux", "a*y"}, {"late", "flux(t + b)"}, {"total", "late(1) + y(0)"}});
  const Point found = solved_at(with_states({{"y", "1", "-flux"}}, "total", let), {0.5, 2});
  CHECK_THAT(found.objective, within(0.5 * std::exp(-1.5) + 1, 1e-8));
}

TEST_CASE("a fit's columns may be the time and the conditions of each experiment") {
  Value problem = with_states({{"A", "dose", "-a*T*A"}}, "");
  problem = Value::map({{"ode", problem["ode"]},
                        {"fit", Value::map({{"data", "table"}, {"formula", "A(t - b) == A"}})}});
  const BareModel model(formula_plugin(), problem, {"a", "b"},
                        "t,dose,T,A\n2,1,1,0\n2,5,2,0\n3,1,1,0\n4,5,2,0\n");
  const Vector residuals = model.at({0.5, 1}).residuals;
  const Vector expected{std::exp(-0.5), 5 * std::exp(-1), std::exp(-1), 5 * std::exp(-3)};
  for (std::size_t row = 0; row < expected.size(); ++row)
    CHECK_THAT(residuals[row], within(expected[row], 1e-8));
  check_against_differences(model, {0.5, 1}, 1e-3, 1e-5);
}

TEST_CASE("a value has the same bits whatever else is asked, and in any order") {
  const Value problem = with_states({{"y", "1", "-a*y^2"}}, "y(b)");
  const BareModel model(formula_plugin(), problem, {"a", "b"});
  const std::vector<Vector> xs{{1, 30}, {1, 0.1}, {2, 3}, {1, 3}, {3, 7}};
  for (const Point& point : model.evaluate(xs, Want::gradient))
    CHECK(point.objective == solved_at(problem, point.x).objective);
}

TEST_CASE("a solution that breaks down is a failed point, with the reason") {
  const auto [state, reason] = GENERATE(table<std::string, std::string>(
      {{"{initial: 1, rate: k*y^2}", "fail at t = 1: `y` blows up"},
       {"{initial: 1, rate: 100*k*y}", "`y` blows up"},
       {"{initial: 1, rate: -k*sqrt(y) - 1}", "in the rate of `y`, sqrt("},
       {"{initial: log(-k), rate: 1}", "initial value of `y`, log(-1) has no value"},
       {"{initial: 1, rate: -k*sign(y) + 0.5}", "fail at t = 2: a rate switches back and forth"},
       {"{initial: 1, rate: k*cos(1e7*t)}", "over a million steps"}}));
  const Result result =
      solve("problem:\n  variables: {k: {start: 1}}\n  ode: {states: {y: " + state +
            "}}\n  minimize: y(5)\nbudget: 1\npipeline: nelder-mead\n");
  CHECK(result.status == Status::failed);
  CHECK_THAT(result.message, Catch::Contains(reason));
}

TEST_CASE("the time limit ends a solution that is under way") {
  const Result result = solve(
      "problem:\n  variables: {w: [1, 2]}\n  ode:\n    states:\n      x[i = 1..30]: {initial: 1, "
      "rate: 'v[i]'}\n"
      "      v[i = 1..30]: {initial: 0, rate: '-w*i*x[i]'}\n  minimize: x[1](1000)\nbudget: "
      "{seconds: 0.05}\n",
      "nelder-mead");
  CHECK(result.evaluations.values == 0);
  CHECK_THAT(result.message, Catch::Contains("time limit"));
}

TEST_CASE("the trajectory for a report spans the times that are asked for") {
  const auto [minimand, first, logarithmic] = GENERATE(table<std::string, double, bool>(
      {{"y(2) + y(2*b)", 0, false}, {"y(1e-4) + y(1e-2) + y(5) + y(2*b)", 1e-5, true}}));
  const BareModel model(formula_plugin(), with_states({{"y", "1", "-a*y"}}, minimand), {"a", "b"});
  const auto* trajectory = static_cast<const ravine_trajectory*>(
      model.raw().extension(&model.raw(), RAVINE_TRAJECTORY, RAVINE_TRAJECTORY_REVISION));
  REQUIRE(trajectory != nullptr);
  REQUIRE(trajectory->state_count == 1);
  CHECK((trajectory->logarithmic != 0) == logarithmic);
  const Vector x{0.5, 3};
  Vector times(4);
  Vector values(4);
  REQUIRE(trajectory->sample(trajectory, x.data(), 4, times.data(), values.data()) == RAVINE_OK);
  CHECK_THAT(times.front(), near(first, 1e-15));
  CHECK(times.back() == 6);
  for (std::size_t k = 0; k < times.size(); ++k)
    CHECK_THAT(values[k], within(std::exp(-times[k] / 2), 1e-7));
}

TEST_CASE("a fault in `ode` is reported with the mend") {
  const auto [lines, message] = GENERATE(table<std::string, std::string>(
      {{"ode: {states: {y: {initial: 1, rate: -k*y}}}\n  minimize: y",
        "a function of time: `y(10)`"},
       {"ode: {states: {y: {initial: 1, rate: -k*y}}}\n  minimize: y(t)",
        "only under `ode` and `let`"},
       {"ode: {states: {y: {initial: 1, rate: u}}}\n  let: {u: -k*y}\n  minimize: u",
        "as in `u(10)`"},
       {"ode: {states: {y: {initial: 1, rate: u}}}\n  let: {a: y(1), u: -k}\n  minimize: a",
        "move it above `a`"},
       {"ode: {states: {y: {initial: 1, rate: -y(t - 1)}}}\n  minimize: y(1)", "delays"},
       {"ode: {states: {y: {initial: t, rate: k}}}\n  minimize: y(1)", "initial value cannot"},
       {"ode: {states: {y: {rate: k}}}\n  minimize: y(1)", "needs its `initial`"},
       {"ode: {states: {k: {initial: 1, rate: 1}}}\n  minimize: k", "already a variable"},
       {"ode: {time: k, states: {y: {initial: 1, rate: 1}}}\n  minimize: y(1)", "`time: tau`"},
       {"ode: {tolerance: 0, states: {y: {initial: 1, rate: k}}}\n  minimize: y(1)", "from 1e-13"},
       {"ode: {states: {\"y[i = 1..1e6]\": {initial: 1, rate: k}}}\n  minimize: k",
        "limit of 2000"},
       {"ode: {}\n  minimize: k", "needs `states`"}}));
  CHECK_THAT(refusal("problem:\n  variables: {k: [0, 1]}\n  " + lines + '\n'),
             Catch::Contains(message));
}

TEST_CASE("a fit of an exact solution does not go on to chase the solver's errors") {
  const Result result = solve(
      "problem:\n  variables: {k: {start: 1}, y0: {start: 1}}\n  ode: {states: {y: {initial: y0, "
      "rate: -k*y^2}}}\n"
      "  residuals:\n    r[i = 1..20]: y(i) - 3/(1 + 3*0.4*i)\nverify: false\n",
      "levenberg-marquardt");
  CHECK(result.status == Status::converged);
  CHECK_THAT(result.x[0], within(0.4, 1e-7));
  CHECK_THAT(result.x[1], within(3, 1e-7));
  CHECK_THAT(result.message, Catch::Contains("below the precision"));
}

TEST_CASE("a controller is tuned by a goal and a constraint on its states") {
  // For y' = -k y from 1, the cost of y² + (k y)² is (1 + k²)/(2k), which is least at k = 1.
  const std::string problem =
      "problem:\n  variables: {k: {lower: 0.2, upper: 10}}\n  let: {u: -k*y}\n  ode:\n    states:\n"
      "      y: {initial: 1, rate: u}\n      cost: {initial: 0, rate: y^2 + u^2}\n  minimize: "
      "cost(60)\n";
  const Result free = solve(problem);
  CHECK(free.status == Status::converged);
  CHECK_THAT(free.x[0], near(1, 1e-5));
  const Result hurried = solve(problem + "  subject_to: [y(1) <= exp(-2)]\n");
  CHECK(hurried.status == Status::converged);
  CHECK_THAT(hurried.x[0], near(2, 1e-5));
}

}  // namespace ravine::test

#endif
