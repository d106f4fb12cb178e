#include "fitting/fits.hpp"

#include <algorithm>

#include "fitting/hints.hpp"
#include "fitting/linearity.hpp"

namespace ravine::formula {
namespace {

/// The outputs of a `model` are inputs of the formulas too, and what lies behind them is unknown.
bool has_only_variables(const Setup& setup) {
  const std::vector<Variable> inputs = setup.variables();
  return !setup.problem()["model"] && !inputs.empty() &&
         declaration_of(inputs.back(), setup).raw() != nullptr;  // The outputs come last.
}

}  // namespace

Fits::Fits(const Graph& graph, FitSet set, const Setup& setup) : statistics_(set.statistics) {
  const std::size_t n = setup.raw()->variables->variable_count;
  std::vector<const Fit*> fits;
  for (Fit& response : set.responses) {
    fits.push_back(&rows_.emplace_back(graph, std::move(response), n).fit());
    responses_.push_back(sides_.emplace_back(graph, *fits.back(), n).response());
  }
  response_list_ = {responses_.size(), responses_.data()};
  if (!has_only_variables(setup)) return;
  const Linearity linearity(graph, fits, n);
  if (linearity.holds_for(std::vector<bool>(n, true))) statistics_.flags |= RAVINE_FIT_LINEAR;
  if (Hints::are_affordable(linearity.size(), n)) {
    hints_ = std::make_unique<Hints>(graph, fits, linearity, setup);
  }
}

Fits::~Fits() = default;

bool Fits::has_hessian() const {
  return std::all_of(rows_.begin(), rows_.end(), [](auto& rows) { return rows.has_hessian(); });
}

void Fits::evaluate(const Call& call) const {
  call.objective = 0;
  std::fill(call.gradient.begin(), call.gradient.end(), 0);
  for (const RowEvaluator& rows : rows_) {
    if (call.status == RAVINE_POINT_OK) rows.add_to(call);
  }
}

const void* Fits::extension(std::string_view name, std::uint32_t revision) const {
  const auto is = [&](std::string_view known, std::uint32_t known_revision) {
    return name == known && revision == known_revision;
  };
  if (is(RAVINE_FIT_RESPONSES, RAVINE_FIT_RESPONSES_REVISION)) return &response_list_;
  if (is(RAVINE_FIT_STATISTICS, RAVINE_FIT_STATISTICS_REVISION)) return &statistics_;
  if (is(RAVINE_FIT_HINTS, RAVINE_FIT_HINTS_REVISION) && hints_) return &hints_->description();
  if (is(RAVINE_FIT_SIDES, RAVINE_FIT_SIDES_REVISION) && responses_.size() == 1) {
    return responses_[0].sides;
  }
  return nullptr;
}

void Fits::guess_scales(std::vector<Variable>& variables) const {
  if (hints_) hints_->guess_scales(variables);
}

}  // namespace ravine::formula
