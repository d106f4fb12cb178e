#include "report/landscape_sample.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "report/page.hpp"

namespace ravine::host {
namespace {

constexpr std::size_t numbers_before_x = 4;

/// The first points whole, where a search moves most, and the rest evenly spaced.
class Sample {
 public:
  bool wants(std::size_t index) const { return index < whole || (index - whole) % stride_ == 0; }

  void add(Vector point) {
    points.push_back(std::move(point));
    if (points.size() < whole + spaced) return;
    for (std::size_t i = 1; i < spaced / 2; ++i) points[whole + i] = points[whole + 2 * i];
    points.resize(whole + spaced / 2);
    stride_ *= 2;
  }

  std::vector<Vector> points;

 private:
  static constexpr std::size_t whole = 2'000;
  static constexpr std::size_t spaced = 8'000;
  std::size_t stride_ = 1;
};

/// A long list keeps one record for each 0.5% of cost, and always the latest.
void add_record(std::vector<Vector>& records, Vector record) {
  constexpr std::size_t whole = 1'000;
  const std::size_t size = records.size();
  if (size > whole && record[0] <= 1.005 * records[size - 2][0]) records.pop_back();
  records.push_back(std::move(record));
}

/// Where the search was: its start, its records, and all but the farthest of its trials. The whole
/// range instead, if that is not much wider.
Axis axis_for(std::size_t variable, const Variable& v, Vector trials, const Vector& records) {
  double low = v.start;
  double high = v.start;
  std::sort(trials.begin(), trials.end());
  if (!trials.empty()) {
    low = std::min(low, trials[trials.size() / 10]);
    high = std::max(high, trials[trials.size() - 1 - trials.size() / 10]);
  }
  for (const double x : records) {
    low = std::min(low, x);
    high = std::max(high, x);
  }
  const double width = v.upper - v.lower;
  const double size = std::max(std::abs(low), std::abs(high));
  const bool has_moved = high - low > 1e-4 * size;
  if (std::isfinite(width) && width > 0 && (!has_moved || high - low > width / 20))
    return {variable, v.lower, v.upper};
  const double margin = has_moved ? 0.3 * (high - low) : size > 0 ? size / 2 : 1;
  return {variable, std::max(low - margin, v.lower), std::min(high + margin, v.upper)};
}

Vector column(const std::vector<Vector>& points, std::size_t k) {
  Vector values;
  for (const Vector& point : points) values.push_back(point[numbers_before_x + k]);
  return values;
}

bool meets_tolerances(const KeptEvaluation& e, const SurveyPlan& plan) {
  for (std::size_t j = 0; j < e.constraints.size(); ++j) {
    const bool is_equality = j < plan.is_equality.size() && plan.is_equality[j];
    if ((is_equality ? std::abs(e.constraints[j]) : e.constraints[j]) > plan.tolerances[j])
      return false;
  }
  return true;
}

}  // namespace

LandscapeSample sample_landscape(const KeptRun& run, const SurveyPlan& plan) {
  std::vector<std::string> stages;
  std::size_t stage = 0;
  Value turns = Value::list();
  const auto note_stage = [&](const KeptEvaluation& e) {
    if (!stages.empty() && stages[stage] == e.stage) return;
    stage =
        static_cast<std::size_t>(std::find(stages.begin(), stages.end(), e.stage) - stages.begin());
    const bool is_new = stage == stages.size();
    if (is_new) stages.emplace_back(e.stage);
    constexpr std::size_t most_turns = 1'000;
    if (is_new || turns.items().size() < most_turns)
      turns.add(Vector{static_cast<double>(e.cost), static_cast<double>(stage)});
  };
  const auto point_of = [&](const KeptEvaluation& e) {
    Vector point{static_cast<double>(e.cost), static_cast<double>(stage), e.objective, e.violation};
    for (const std::size_t i : plan.plotted)
      point.push_back(i < e.x.size() ? e.x[i] : not_a_number);
    return point;
  };

  LandscapeSample found;
  Sample sample;
  std::vector<Vector> records;
  Vector constraints;
  std::pair best(infinity, infinity);
  Value feasible_from;
  std::size_t count = 0;
  std::int64_t cost = 0;
  const bool is_whole = run.for_each_evaluation([&](const KeptEvaluation& e) {
    cost = e.cost;
    note_stage(e);
    if (sample.wants(count++)) sample.add(point_of(e));
    const std::pair standing(meets_tolerances(e, plan) ? 0 : e.violation,
                             plan.maximize ? -e.objective : e.objective);
    if (e.failed || !(standing < best)) return;
    best = standing;
    if (standing.first == 0 && !feasible_from) feasible_from = e.cost;
    found.best_x.assign(e.x.begin(), e.x.end());
    constraints.assign(e.constraints.begin(), e.constraints.end());
    add_record(records, point_of(e));
  });

  for (std::size_t k = 0; k < plan.plotted.size(); ++k) {
    const std::size_t i = plan.plotted[k];
    found.axes.push_back(
        axis_for(i, plan.variables[i], column(sample.points, k), column(records, k)));
  }
  Value names = Value::list();
  for (const std::string& stage : stages) names.add(stage);
  Value points = Value::list();
  for (const Vector& point : sample.points) points.add(brief(point));
  Value exact_records = Value::list();
  for (const Vector& record : records) exact_records.add(record);
  constexpr std::size_t most_constraints = 1'000;
  constraints.resize(std::min(constraints.size(), most_constraints));
  found.page = Value::map({{"count", count},
                           {"cost", cost},
                           {"torn", !is_whole},
                           {"stages", names},
                           {"turns", turns},
                           {"points", points},
                           {"records", exact_records},
                           {"feasible_from", feasible_from},
                           {"constraints", constraints}});
  return found;
}

}  // namespace ravine::host
