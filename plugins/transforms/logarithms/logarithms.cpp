// Gives the child u = log(x / start) in place of each variable x that is named.
#include <ravine/calls.hpp>
#include <ravine/plugin.hpp>
#include <ravine/text.hpp>

#include "numerics/reformulation/change_of_variables.hpp"

namespace ravine {
namespace {

bool is_named(Node variables, std::string_view name) {
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const std::string_view listed = variables.item(k).text();
    if (listed == name || listed == name.substr(0, name.find('['))) return true;
  }
  return !variables;
}

/// The calls so far, in the child's variables.
class MappedCalls {
 public:
  MappedCalls(const Stage& stage, const ChangeOfVariables& change)
      : stage_(stage), change_(change), raw_{sizeof raw_, this, batch_size(stage), earlier} {}
  MappedCalls(const MappedCalls&) = delete;

  const ravine_calls* raw() const { return &raw_; }

 private:
  static const ravine_batch* earlier(const ravine_calls* calls) noexcept {
    MappedCalls& self = *static_cast<MappedCalls*>(calls->self);
    const ravine_batch* outer = detail::earlier_batch(self.stage_);
    if (outer == nullptr) return nullptr;
    const std::size_t n = self.stage_.problem().size();
    self.us_.clear();
    for (std::size_t p = 0; p < outer->count; ++p) {
      for (const double u : self.change_.to_new({outer->x + p * n, n})) self.us_.push_back(u);
    }
    self.batch_ = detail::widened(outer);
    self.batch_.x = self.us_.data();
    return &self.batch_;
  }

  const Stage& stage_;
  const ChangeOfVariables& change_;
  ravine_calls raw_;
  Vector us_;
  ravine_batch batch_{};
};

/// A problem under other names, so that no table shows a logarithm as the variable itself.
class Renamed {
 public:
  Renamed(const Model& model, const std::vector<std::string>& names) : raw_(*model.raw()) {
    for (const std::string& name : names) names_.push_back(name.c_str());
    raw_.variable_names = names_.data();
  }
  const ravine_problem* raw() const { return &raw_; }

 private:
  ravine_problem raw_;
  std::vector<const char*> names_;
};

Ending logarithms(Stage& stage) {
  const Problem& problem = stage.problem();
  ChangeOfVariables change(problem);
  std::vector<std::string> names;
  for (std::size_t i = 0; i < problem.size(); ++i) {
    std::string& name = names.emplace_back(problem.name(i));
    if (!is_named(stage.option("variables"), name) || problem.is_discrete(i) ||
        problem.lower()[i] <= 0)
      continue;
    const double start = problem.raw()->start[i];
    change.map(i, measured_from(0, start, logarithm_map()), 1);
    name = "log(" + name + '/' + show(start, 4) + ')';
  }
  const MappedCalls calls(stage, change);
  Model model = change.model();
  model.offer(RAVINE_CALLS, RAVINE_CALLS_REVISION, calls.raw());

  std::vector<Candidate> candidates = stage.candidates();
  for (Candidate& start : candidates)
    start = {change.to_new(start.x), start.objective, start.violation};
  Outcome outcome =
      stage.run(stage.option("pipeline").pipeline(), Renamed(model, names), candidates);
  for (Candidate& found : outcome.candidates)
    found = {change.to_old(found.x), found.objective, found.violation};
  stage.keep(outcome.candidates);
  return {outcome.status, outcome.message};
}

}  // namespace
}  // namespace ravine

RAVINE_STAGE("logarithms", ravine::logarithms)
