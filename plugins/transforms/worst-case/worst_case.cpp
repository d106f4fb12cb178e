// Constraints that hold for every value of some parameters w in their ranges:
//
//   minimise max f(x, w)   subject to   max gⱼ(x, w) <= 0,   each maximum over w.
//
// This is the exchange method of Remez, and of Blankenship and Falk. Solve the problem with each
// function held at a few settings of w. Search the ranges for the settings at which that design is
// worst, add those, and solve again, until none is found that matters. The maxima have kinks just
// where the solution lies; the finite problems are smooth, and need no inner search.
#include <ravine/plugin.hpp>
#include <set>

#include "numerics/scaling/magnitudes.hpp"
#include "numerics/scaling/steps.hpp"
#include "scenarios.hpp"

namespace ravine {
namespace {

class Exchange {
 public:
  explicit Exchange(Stage& stage)
      : stage_(stage),
        problem_(stage.problem()),
        parameters_(Parameters::read(stage)),
        adversary_(stage, parameters_),
        scenarios_(problem_, parameters_),
        model_(Model::pointwise(robust_shape(), [this](const Call& call) { fill(call); })),
        robust_(stage.restate(model_)) {}

  Ending run() {
    Point point = examine(pick(stage_.start().x, parameters_.split.outer));
    if (point.failed) return stalled("the model has no value in the parameters' ranges");
    for (std::size_t function = 0; function < attack_.functions.size(); ++function) {
      scenarios_.add(function, attack_.functions[function].peaks[0].at);
      lay_grids(function);
    }

    bool checking = false;  // The last round is repeated, with the final check.
    bool went_back = false;
    std::size_t runaways = 0;
    IterationLimit rounds(stage_);
    while (rounds.allows_another()) {
      const Outcome outcome = scenarios_.solve(stage_, point.x, checking);
      if (outcome.candidates.empty()) return stalled("no design has a value at every setting");
      const Point next = examine(outcome.candidates[0].x);
      if (next.failed || outcome.status == Status::infeasible) return outcome;
      const bool added = add_violated(next);

      if (outcome.status == Status::unbounded) {
        constexpr std::size_t most_runaways = 20;
        if (!added) return outcome;
        if (++runaways > most_runaways) return stalled("the design runs away between the settings");
        continue;
      }
      point = next;
      if (!added && checking) {
        if (!is_clearly_behind_best(point)) return conclude(outcome);
        if (went_back) return stalled("an earlier design is better than the one it converged to");
        went_back = true;
        point = best_;
      }
      checking = !added;
    }
    return rounds.ending();
  }

 private:
  /// The design variables, each function's worst value, and the parameters as outputs.
  Shape robust_shape() const {
    const Shape whole = problem_.shape();
    Shape shape;
    shape.variables = pick(whole.variables, parameters_.split.outer);
    shape.constraints = whole.constraints;
    for (const Variable& range : parameters_.ranges) shape.outputs.push_back(range.name);
    shape.flags = whole.flags & RAVINE_MAXIMIZE;
    return shape;
  }

  void fill(const Call& call) {
    const Vector design = to_vector(call.x);
    if (attack_.design != design) attack_ = adversary_.attack(design, scenarios_.settings());
    const std::vector<WorstCase>& functions = attack_.functions;
    for (const WorstCase& worst : functions) {
      if (worst.peaks.empty()) return call.fail();
    }
    call.objective = functions[0].peaks[0].value;
    for (std::size_t j = 0; j < call.constraints.size(); ++j) {
      call.constraints[j] = functions[j + 1].peaks[0].value;
    }
    for (std::size_t p = 0; p < call.outputs.size(); ++p) call.outputs[p] = critical_value(p);
  }

  /// Where parameter `p` is worst for the objective, else for the tightest constraint it affects.
  double critical_value(std::size_t p) const {
    const WorstCase* critical = attack_.functions.data();
    if (critical->depends[p]) return critical->peaks[0].at[p];
    for (const WorstCase& worst : attack_.functions) {
      if (!worst.depends[p]) continue;
      if (!critical->depends[p] || worst.peaks[0].badness > critical->peaks[0].badness) {
        critical = &worst;
      }
    }
    return critical->peaks[0].at[p];
  }

  /// Searches the ranges, and shows the host the design as it is at its worst.
  Point examine(const Vector& design) {
    if (attack_.design != design) attack_ = adversary_.attack(design, scenarios_.settings());
    Point point = robust_.evaluate(design);
    if (point.failed) return point;
    stage_.report(parameters_.split.join(design, point.outputs), point.objective,
                  {{"violation", point.violation}, {"settings", scenarios_.settings().size()}});
    if (better(point, best_)) {
      best_ = point;
      publish_worst_cases();
    }
    return point;
  }

  void publish_worst_cases() const {
    Value rows = Value::list();
    for (std::size_t function = 0; function < attack_.functions.size(); ++function) {
      const WorstCase& worst = attack_.functions[function];
      const char* name =
          function > 0 ? problem_.raw()->constraint_names[function - 1] : "objective";
      Value at;
      for (std::size_t p = 0; p < worst.depends.size(); ++p) {
        if (worst.depends[p]) at.set(parameters_.ranges[p].name, worst.peaks[0].at[p]);
      }
      if (at) rows.add(Value::map({{"function", name}, {"at", at}}));
    }
    stage_.publish("worst_cases", rows);
  }

  /// Holds a function on a coarse grid along each parameter, once that is seen to matter to it.
  /// Without the grid, the first finite problems would have no minimum.
  void lay_grids(std::size_t function) {
    const WorstCase& worst = attack_.functions[function];
    const std::size_t intervals = std::clamp<std::size_t>(parameters_.split.outer.size(), 4, 16);
    for (std::size_t p = 0; p < worst.depends.size() && attack_.failed_at.empty(); ++p) {
      if (!worst.depends[p] || !gridded_.emplace(function, p).second) continue;
      const Variable& range = parameters_.ranges[p];
      Vector setting = worst.peaks[0].at;
      for (std::size_t node = 0; node <= intervals; ++node) {
        const double share = static_cast<double>(node) / static_cast<double>(intervals);
        setting[p] = std::lerp(range.lower, range.upper, share);
        scenarios_.add(function, setting);
      }
    }
  }

  /// Adds the peaks that break a constraint, or that are worse than the objective allowed for.
  bool add_violated(const Point& point) {
    const double allowed = scenarios_.objective_at(point.x);
    const double margin = stage_.option("tolerance").number() * objective_size(point);
    bool added = false;
    for (std::size_t function = 0; function < attack_.functions.size(); ++function) {
      const double limit = function == 0 ? allowed + margin : problem_.tolerance();
      for (const Peak& peak : attack_.functions[function].peaks) {
        if (peak.badness > limit) added |= scenarios_.add(function, peak.at);
      }
      if (added) lay_grids(function);
    }
    return added;
  }

  /// The host reports the best design, so the ending must be true of that one.
  bool is_clearly_behind_best(const Point& point) const {
    // The best may owe about this much to the feasibility tolerance.
    constexpr double leaning_share = 1e-5;
    return point.feasible &&
           point.objective - best_.objective > leaning_share * objective_size(point);
  }

  /// Its value, or if that is near zero, how much it changes with the variables.
  double objective_size(const Point& point) const {
    const Point at_worst = problem_.evaluate(parameters_.split.join(point.x, point.outputs));
    return std::max(std::abs(point.objective),
                    at_worst.failed ? 0 : Magnitudes::at(problem_, at_worst).objective);
  }

  Ending conclude(const Outcome& outcome) const {
    if (!attack_.failed_at.empty()) {
      return stalled("the model has no value at " + parameters_.describe(attack_.failed_at) +
                     ", so the design is not known to hold there");
    }
    if (outcome.status != Status::converged) return outcome;
    return converged("no worse case was found than the " +
                     std::to_string(scenarios_.settings().size()) + " that were designed for");
  }

  Stage& stage_;
  const Problem& problem_;
  Parameters parameters_;
  Adversary adversary_;
  Scenarios scenarios_;
  Attack attack_;                                          ///< On the latest design.
  std::set<std::pair<std::size_t, std::size_t>> gridded_;  ///< Functions and parameters.
  Point best_;
  Model model_;
  Problem robust_;
};

Ending worst_case(Stage& stage) { return Exchange(stage).run(); }

}  // namespace
}  // namespace ravine

RAVINE_STAGE("worst-case", ravine::worst_case)
