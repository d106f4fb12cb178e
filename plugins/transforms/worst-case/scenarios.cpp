#include "scenarios.hpp"

#include <algorithm>

#include "numerics/reformulation/epigraph.hpp"
#include "numerics/scaling/magnitudes.hpp"

namespace ravine {

bool Scenarios::add(std::size_t function, const Vector& setting) {
  const auto place = std::find(settings_.begin(), settings_.end(), setting);
  const Case wanted{function, static_cast<std::size_t>(place - settings_.begin())};
  if (place == settings_.end()) settings_.push_back(setting);
  std::vector<Case>& cases = function == 0 ? objectives_ : constraints_;
  if (std::find(cases.begin(), cases.end(), wanted) != cases.end()) return false;
  cases.push_back(wanted);
  return true;
}

// The objective at each of its settings is an output, and the objective is the largest of them.
Model Scenarios::model() const {
  const Shape whole = problem_.shape();
  Shape shape;
  shape.variables = pick(whole.variables, parameters_.split.outer);
  shape.flags = inherited_flags(problem_) | RAVINE_CONCURRENT | (whole.flags & RAVINE_MAXIMIZE);
  shape.precision = whole.precision;
  const auto where = [&](const Case& c) {
    return " at " + parameters_.describe(settings_[c.setting]);
  };
  for (const Case& c : objectives_) shape.outputs.push_back("objective" + where(c));
  for (const Case& c : constraints_) {
    shape.constraints.push_back(whole.constraints[c.function - 1]);
    shape.constraints.back().name += where(c);
  }

  return Model::batched(std::move(shape), [this](const Batch& batch) {
    std::vector<Vector> xs;
    for (const Vector& design : batch.points()) {
      for (const Vector& setting : settings_) xs.push_back(parameters_.split.join(design, setting));
    }
    Want want = Want::values;
    if (has(batch.want(), first_derivatives | Want::output_jacobian)) {
      want =
          has(batch.want(), Want::precise) ? first_derivatives | Want::precise : first_derivatives;
    }
    const std::vector<Point> points = problem_.evaluate(std::move(xs), want);
    for (std::size_t p = 0; p < batch.size(); ++p) {
      fill(batch[p], std::span(points).subspan(p * settings_.size(), settings_.size()));
    }
  });
}

void Scenarios::fill(const Call& call, std::span<const Point> points) const {
  if (std::any_of(points.begin(), points.end(), [](const Point& p) { return p.failed; })) {
    return call.fail();
  }
  const Indices& design = parameters_.split.outer;
  const auto put_row = [&](std::span<double> matrix, std::size_t row, View slopes) {
    for (std::size_t i = 0; i < design.size(); ++i)
      matrix[row * design.size() + i] = slopes[design[i]];
  };
  call.objective = -infinity;
  for (std::size_t k = 0; k < objectives_.size(); ++k) {
    const Point& point = points[objectives_[k].setting];
    call.outputs[k] = point.objective;
    if (!call.output_jacobian.empty()) put_row(call.output_jacobian, k, point.gradient);
    if (point.objective <= call.objective) continue;
    call.objective = point.objective;
    if (!call.gradient.empty()) put_row(call.gradient, 0, point.gradient);
  }
  for (std::size_t row = 0; row < constraints_.size(); ++row) {
    const Point& point = points[constraints_[row].setting];
    const std::size_t j = constraints_[row].function - 1;
    call.constraints[row] = point.constraints[j];
    if (call.constraint_jacobian.empty()) continue;
    put_row(call.constraint_jacobian, row, point.constraint_jacobian.row(j));
  }
}

Outcome Scenarios::solve(const Stage& stage, Vector design, bool verify) const {
  const Model finite = model();
  const auto run_directly = [&](Pipeline pipeline, bool checked) {
    Job job(pipeline, finite, {{.x = design}});
    if (checked) job.verify();
    stage.run(job);
    return std::move(job.outcome);
  };
  const Node given = stage.option("pipeline");
  if (objectives_.size() == 1 || problem_.has_discrete()) {
    const char* fallback = problem_.has_discrete() ? "auto" : "sqp";
    return run_directly(given ? given.pipeline() : stage.parse(fallback), verify);
  }

  if (given) {
    Outcome rough = run_directly(given.pipeline(), false);
    if (rough.candidates.empty() || rough.status == Status::unbounded) return rough;
    design = rough.candidates[0].x;
  }
  const Problem problem(finite.raw(), problem_.tolerance());
  const Point start = problem.evaluate(design);
  if (start.failed) return {};
  const Epigraph smooth{.scores = std::vector<Score>(objectives_.size()), .verify = verify};
  return smooth.minimize(stage, stage.option("finish").pipeline(), problem, start);
}

double Scenarios::objective_at(const Vector& design) const {
  std::vector<Vector> xs;
  for (const Case& c : objectives_)
    xs.push_back(parameters_.split.join(design, settings_[c.setting]));
  double largest = -infinity;
  for (const Point& point : problem_.evaluate(std::move(xs))) {
    if (point.failed) return not_a_number;
    largest = std::max(largest, point.objective);
  }
  return largest;
}

}  // namespace ravine
