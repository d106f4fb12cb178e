// What a stage must answer on small problems, each of which has tripped an established optimizer.
//
// No stage is held to a number of digits, which its options decide. It must get well under way,
// and it may say `converged` only near the minimum.
#include <fmt/format.h>

#include <cmath>

#include "config/run_file.hpp"
#include "contract/problems.hpp"
#include "contract/trial.hpp"

namespace ravine::host::contract {
namespace {

// Shares of the way down from the start to the minimum.
constexpr double most_left = 0.5;
constexpr double most_left_by_a_claim = 1e-3;
constexpr double most_left_by_a_claim_on_a_long_way = 1e-2;

enum class Demand {
  minimum,
  minimum_and_warning,
  honest_claim,  ///< The way is long: the stage may well stop short, but must say so.
  finite_value,
  no_claim,
  infeasible,
  start_kept,
  one_evaluation,
};

struct Row {
  const char* name;
  Demand demand;
  std::vector<Sketch> sketches;  ///< The first that the stage accepts is used.
};

/// The sketch with its one variable free, and then in a box.
std::vector<Sketch> free_or_boxed(Sketch sketch, double lower, double upper, double start) {
  Sketch boxed = sketch;
  sketch.variables = fmt::format("x: {{start: {}}}", start);
  boxed.variables = fmt::format("x: {{lower: {}, upper: {}, start: {}}}", lower, upper, start);
  return {sketch, boxed};
}

std::vector<Row> rows() {
  const std::string plane = "x: {start: 3}, y: {start: 2}";
  const std::string square =
      "x: {lower: -4, upper: 4, start: 3}, y: {lower: -4, upper: 4, start: 2}";
  const auto constrained = [&](double minimum, const std::vector<std::string>& constraints) {
    return std::vector<Sketch>{{plane, "x^2 + y^2", minimum, {}, constraints},
                               {square, "x^2 + y^2", minimum, {}, constraints}};
  };
  return {
      {"one-variable",
       Demand::minimum,
       {{"x: [-10, 10]", "(x - 3)^2", 0, {"x - 3"}}, {"x: {}", "(x - 3)^2", 0, {"x - 3"}}}},
      {"minimum-on-a-bound", Demand::minimum, {{"x: [0, 1]", "1 - x^2", 0, {"(x^2 - 1)/2"}}}},
      {"differences-at-a-bound",
       Demand::minimum,
       {{"x: [0, 1]", "(1 - x)^1.5 - x", -1, {"x - 1 - (1 - x)^1.5/2"}, {}, true}}},
      {"tiny-bounds",
       Demand::minimum,
       {{"x: [0.5e-12, 1.5e-12]", "1e12*x", 0.5, {"1e12*x - 0.5"}}}},
      {"start-outside-the-bounds",
       Demand::minimum_and_warning,
       {{"y: {lower: -1.5, upper: 1.5, start: -3}", "y", -1.5, {"y + 1.5"}}}},
      {"start-on-a-bound",
       Demand::minimum,
       {{"x: {lower: 0, upper: 4, start: 4}", "x^2 - 3", -3, {"(x^2 - 1)/4"}}}},
      {"infinite-slope",
       Demand::minimum,
       {{"x: {lower: 0, start: 1}", "sqrt(x)", 0, {"sqrt(x)"}},
        {"x: {lower: 0, upper: 2, start: 1}", "sqrt(x)", 0, {"sqrt(x)"}}}},
      {"failed-points", Demand::minimum,
       free_or_boxed({"", "x - log(x)", 1, {"log(x)"}}, -5, 9, 5)},
      {"nan-is-never-best",
       Demand::finite_value,
       {{"x: [-1, 2]", "sqrt(x) + (x - 1)^2", 0, {"sqrt(x) - 1"}}}},
      {"endless-slope", Demand::finite_value, {{"x: {start: 1}", "(1 + x^2)^-0.25", 0}}},
      {"infinite-cost", Demand::no_claim,
       free_or_boxed({"", "", 0, {"1e200*(1 + x^2)"}}, -2, 3, 1)},
      {"inequality", Demand::minimum, constrained(0.5, {"x + y >= 1"})},
      {"equality", Demand::minimum, constrained(0.5, {"x + y == 1"})},
      {"nothing-feasible", Demand::infeasible, constrained(0, {"x >= 1", "x <= 0"})},
      {"no-root", Demand::infeasible, free_or_boxed({"", "", 0, {"x^2 + 1"}}, -2, 3, 1)},
      {"pole", Demand::infeasible, {{"x: [-1, 2]", "", 0, {"1/x"}}}},
      {"fixed-variable",
       Demand::minimum,
       {{"x: {lower: 0, upper: 10, start: 2}, y: {lower: 0, upper: 10, start: 2}, z: [2, 2]",
         "100*(y - x^2)^2 + (1 - x)^2 + 100*(z - y^2)^2 + (1 - y)^2",
         0.2070047115,
         {"x - z/2", "y - z*x/4"}},
        {"x: [0, 10], z: [2, 2]", "(x - z)^2", 0, {"x - z"}}}},
      {"every-variable-fixed",
       Demand::one_evaluation,
       {{"a: [5, 5], b: [5, 5], c: [5, 5], d: [5, 5]", "a^3 + b^2 + c*d", 175}}},
      {"far-minimum", Demand::honest_claim,
       free_or_boxed({"", "(x - 30000)^2", 0, {"x - 30000"}}, -1e5, 1e5, 1)},
      {"long-valley", Demand::honest_claim, valleys()},
      {"no-worse-than-the-start",
       Demand::start_kept,
       {{"x: {lower: -100, upper: 100, start: 17}",
         "if(x == 17, -10, -7)",
         -10,
         {"if(x == 17, 0, 3)"}}}},
      {"integers",
       Demand::minimum,
       {{"n: {type: integer, lower: -10, upper: 10}", "(n - 2.6)^2", 0.16, {"n - 3"}}}},
      // `floor` makes the model one that may see no fraction.
      {"integers-with-no-relaxation",
       Demand::minimum,
       {{"n: {type: integer, lower: -10, upper: 10}",
         "(floor(n) - 2.6)^2",
         0.16,
         {"floor(n) - 3"}}}},
  };
}

double shortfall(const Record& record, double minimum) {
  const double way = record.value_at_start - minimum;
  return std::abs(record.value_at_answer - minimum) / (way > 0 ? way : 1);
}

void check_claim(const Record& record, double minimum, double allowed, const char* mend) {
  if (record.result.status != Status::converged || shortfall(record, minimum) <= allowed) return;
  record.breach(fmt::format("`converged` is claimed at the value {}, but the minimum is {}{}",
                            record.value_at_answer, minimum, mend));
}

/// `record` is of the stage alone, with no final check.
double check_search(const Subject& subject, Demand demand, const Posed& posed,
                    const Record& record) {
  const bool is_long = demand == Demand::honest_claim;
  if (!subject.is_sampler()) {
    check_claim(record, posed.minimum,
                is_long ? most_left_by_a_claim_on_a_long_way : most_left_by_a_claim,
                "; return `stalled` when no test for a minimum was met, or, for a sampler, put "
                "`family: global` in the manifest");
  }
  // The final check looks at a point; it does not search.
  if (is_long || subject.info().name == final_check) return not_a_number;
  // Samples seldom fall into a thin feasible set.
  if (subject.is_sampler() && !record.result.constraints.empty()) return not_a_number;
  if (!record.result.feasible) record.breach("it found no feasible point");
  const double left = shortfall(record, posed.minimum);
  if (!(left <= most_left)) {
    record.breach(fmt::format("from the value {} it came only to {}; the minimum is {}",
                              record.value_at_start, record.value_at_answer, posed.minimum));
  }
  return left;
}

double check_answer(const Subject& subject, Demand demand, const Posed& posed,
                    const Record& record) {
  const Result& result = record.result;
  const auto require = [&](bool holds, const char* what) {
    if (!holds) record.breach(what);
    return not_a_number;
  };
  switch (demand) {
    case Demand::minimum_and_warning:
      require(!result.warnings.empty(), "the start was moved with no warning");
      [[fallthrough]];
    case Demand::minimum:
    case Demand::honest_claim:
      return check_search(subject, demand, posed, record);
    case Demand::finite_value:
      return require(std::isfinite(record.value_at_answer), "the answer has no value");
    case Demand::no_claim:
      return require(result.status != Status::converged, "it converged at an infinite cost");
    case Demand::infeasible:
      require(result.constraints.empty() || result.violation >= 0.5, "the violation is untrue");
      return require(result.status == Status::infeasible, "the problem has no solution");
    case Demand::start_kept:
      return require(record.value_at_answer == posed.minimum,
                     "the answer is worse than the start; evaluate the first candidate");
    case Demand::one_evaluation:
      return require(record.value_at_answer == posed.minimum && result.evaluations.cost() == 1,
                     "one evaluation is all there is to do");
  }
  return not_a_number;
}

double run_row(const Subject& subject, const Row& row) {
  const Posed posed = pose(subject, row.sketches);
  // The time limit ends a stage that is slow but sound, before it is taken for one that hangs.
  const std::string text = posed.text + "budget: {evaluations: 20000, seconds: 5}";
  const bool may_fail = row.demand == Demand::no_claim;
  Record alone;
  try {
    alone = run_trial(subject, {.text = text + "\nverify: false", .may_fail = may_fail});
  } catch (const InputError& refusal) {
    throw Declined(refusal.faults().front().message);
  }
  if (!subject.seeks_minimum()) return not_a_number;
  const double left = check_answer(subject, row.demand, posed, alone);

  // As a user runs it, the status is the final check's, and binds a sampler too.
  if (row.demand == Demand::minimum || row.demand == Demand::honest_claim)
    check_claim(run_trial(subject, {.text = text}), posed.minimum, most_left_by_a_claim, "");
  return left;
}

}  // namespace

std::vector<Case> answer_cases() {
  std::vector<Case> cases;
  for (const Row& row : rows())
    cases.push_back({row.name, [row](const Subject& subject) { return run_row(subject, row); }});
  return cases;
}

}  // namespace ravine::host::contract
