// The right answer of every example. A closed form stands where there is one. The other values
// are published, or are those on which several methods agree.
#pragma once

#include <cmath>
#include <map>
#include <numbers>
#include <ravine/job.hpp>
#include <string>
#include <vector>

namespace ravine::test {

struct Answer {
  Answer(double value, double share = 1e-6, Status ending = Status::converged)
      : objective(value), tolerance(value == 0 ? share : share * std::abs(value)), status(ending) {}

  double objective;
  double tolerance;  ///< That share of the objective, or of 1 where the objective is 0.
  Status status;
};

inline const Answer zero{0, 1e-10};
inline const Answer root{0, 1e-18};
/// The least area of a can that holds 330, and of one whose radius is at most 3.5.
inline const Answer can = 6 * std::numbers::pi * std::pow(165 / std::numbers::pi, 2.0 / 3);
inline const Answer slim_can = 2 * std::numbers::pi * 3.5 * 3.5 + 660 / 3.5;
inline const Answer parabola = -9.0 / 16;
inline const double schwefel = -418.98288727243371;  // For each variable.
inline const Answer two_sines = -1.899599349;
inline const Answer nearest_line = 0.105933416;
inline const Answer buncher{2.06879, 1e-4};
/// Yields are estimated from samples.
inline const Answer shaft_yield{0.967, 1e-2};

/// By the name of the file in configs/problems.
inline const std::map<std::string, Answer> problem_answers{
    {"boiler-house", 839.421586},
    {"cantilever-modes", root},
    {"choke", {0.06848907, 1e-5}},
    {"drive-shaft", 48.947787},
    {"goddard-rocket", {1.01283, 1e-5}},
    {"heat-sink", {0.17987, 1e-2}},
    {"himmelblau", zero},
    {"insulation", 168.179366},
    {"lc-filter", {42.0387, 1e-5}},
    {"lc-filter-yield", {0.906, 2e-2}},
    {"linac-buncher", buncher},
    {"mast", {97.63782, 1e-5}},
    {"matching-network", root},
    {"reaction-chain", 0.00575262173},
    {"ring-down", 0.0222665086},
    {"rocket", 22.5129167},
    {"schwefel-grasp", 2 * schwefel},
    {"speed-controller", 565.589029},
    {"truss-pareto", {0.2177348, 1e-3}},
    {"welded-beam", 1.7248523},
};

/// By the name of the plugin.
inline const std::map<std::string, Answer> manifest_answers{
    {"augmented-lagrangian", slim_can},
    {"auto", can},
    {"barrier", 1},
    {"bfgs", zero},
    {"bisection", root},
    {"branch-and-bound", 9065 + 1.0 / 3},
    {"brent", parabola},
    {"brent-root", root},
    {"cbc", 2210},
    {"cma-es", zero},
    {"command", 1},
    {"conjugate-gradient", zero},
    {"coordinate-descent", zero},
    {"coordinate-scan", 10 * schwefel},
    {"covering", two_sines},
    {"cubic-interpolation", -1.651982013},
    {"derivative-bisection", parabola},
    {"dfp", zero},
    {"dichotomy", parabola},
    {"differential-evolution", 31.25},
    {"enumerate", 22.0 / 7 - std::numbers::pi},
    {"exterior-penalty", slim_can},
    {"fallback", zero},
    {"false-position", root},
    {"feasible-directions", 1},
    {"fibonacci", parabola},
    {"fit-start", zero},
    {"fixed-point", root},
    {"formula", zero},
    {"genetic", 24000},
    {"golden-section", parabola},
    {"gradient-descent", zero},
    {"grasp", zero},
    {"grid-scan", zero},
    {"griewank", zero},
    {"himmelblau", zero},
    {"hooke-jeeves", zero},
    {"interior-point", 204.28629},
    {"interval-halving", parabola},
    {"ipopt", can},
    {"l-bfgs-b", zero},
    {"levenberg-marquardt", zero},
    {"linac-buncher", buncher},
    {"logarithms", zero},
    {"main-criterion", std::sqrt(2000.0)},
    {"marquardt", zero},
    {"method-of-centers", 1},
    {"minimax", 0.92831777},
    {"mixed-penalty", slim_can},
    {"multistart", zero},
    {"neighbourhood-search", 1518.79757},
    {"nelder-mead", zero},
    {"nested", zero},
    {"newton", zero},
    {"newton-raphson", 2 - 2 * std::numbers::ln2},
    {"newton-system", root},
    {"nl", can},
    {"nlopt", 6 - 2 * std::sqrt(5.0)},
    {"nsga-2", {0.2158838, 1e-4}},
    {"pareto", {0.0394465, 1e-3}},
    {"passive-grid", parabola},
    {"piyavskii", two_sines},
    {"portfolio", zero},
    {"powell", zero},
    {"product", 54 * std::numbers::pi},
    {"projected-gradient", slim_can},
    {"python", root},
    {"quadratic-interpolation", parabola},
    {"random-bracket", root},
    {"random-search", zero},
    {"rastrigin", zero},
    {"regular-simplex", zero},
    {"repeat", 0.230733988},
    {"response-surface", zero},
    {"restart", root},
    {"robbins-monro", root},
    {"root-scan", root},
    {"rosenbrock", zero},
    {"scale", zero},
    {"schwefel", 2 * schwefel},
    {"schwefel-1-2", zero},
    {"schwefel-2-22", zero},
    {"secant", root},
    {"sphere", zero},
    {"sqp", can},
    {"stationary", -2},
    {"steepest-descent", zero},
    {"stochastic-gradient", {0, 1e-6, Status::budget}},
    {"substitute", 4},
    {"surrogate", can},
    {"trust-region", -0.25},
    {"unbound", 1},
    {"verify", -0.25},
    {"weighted-sum", 1.75441064},
    {"wolfe", parabola},
    {"worst-case", nearest_line},
    {"yield", shaft_yield},
};

/// By the name of the page, in the order of its run files.
inline const std::map<std::string, std::vector<Answer>> page_answers{
    {"README", {can}},
    {"ampl", {can}},
    {"auto", {{4 * schwefel, 1e-6, Status::budget}, zero}},
    {"choosing", {-0.145614542}},
    {"costly", {{5 * std::pow(15000.0, 2.0 / 3), 1e-5}, zero}},
    {"differential-equations", {0.00579235194, 1 / std::sqrt(20.0)}},
    {"formulas", {15.9313334, root, 0.330069188, -18.0261695, 0.1819094}},
    {"integers", {2825, 288.868941}},
    {"fronts", {{0.1656186, 1e-4}}},
    {"python", {64.9387401}},
    {"run-files", {can}},
    {"simulators", {root}},
    {"sparse", {5.068921, -40.246951}},
    {"transforms", {can, zero, std::sqrt(1500.0), nearest_line, shaft_yield, 44.237158}},
    {"tutorial", {2.29748174e-4, (150e-6 * 1.44 + 1.8e-6 * 144) / 2, {2.29314e-4, 1e-5}}},
    {"units", {root}},
    {"verdict", {-0.25}},
};

}  // namespace ravine::test
