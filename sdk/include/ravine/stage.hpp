// What the host gives a method or a transform while it runs.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "job.hpp"
#include "model.hpp"
#include "node.hpp"
#include "plugin.h"
#include "problem.hpp"
#include "random.hpp"
#include "value.hpp"

namespace ravine {

/// A column of an iteration table.
struct Quantity {
  template <class Number>
  Quantity(const char* column, Number number) : name(column), value(static_cast<double>(number)) {}

  const char* name;
  double value;
};

/// No point near the start has a value. It ends the stage, but not the run.
struct NoUsablePoint {};

class Stage {
 public:
  explicit Stage(const ravine_stage* raw)
      : raw_(raw),
        problem_(raw->problem, raw->tolerance),
        candidates_(
            detail::read_candidates(raw->candidates, raw->candidate_count, problem_.size())),
        random_(raw->seed) {}

  const Problem& problem() const { return problem_; }
  /// Checked against the manifest. One that has no default and was not given is false.
  Node option(std::string_view name) const { return Node(raw_->options)[name]; }
  /// What the stage before left: at least one, the best first, all inside the bounds.
  const std::vector<Candidate>& candidates() const { return candidates_; }
  Random& random() { return random_; }
  std::int64_t cost() const { return raw_->cost(raw_); }
  std::int64_t budget_left() const { return raw_->budget_left(raw_); }
  /// The objective at which the run stops; minus infinity for none.
  double target() const { return raw_->target; }
  /// Throws Stopped if the time is up, or the user has interrupted. See Problem::must_stop.
  void poll() const { problem_.poll(); }
  const ravine_stage* raw() const { return raw_; }

  /// The first candidate, evaluated. If it fails: the next, and then points ever farther away.
  Point start(Want want = Want::values) {
    for (const Candidate& c : candidates_) {
      if (Point point = problem_.evaluate(c.x, want); !point.failed) return point;
    }
    constexpr int attempts = 200;
    for (int attempt = 0; attempt < attempts; ++attempt) {
      Point point = problem_.evaluate(scatter(candidates_[0].x, attempt), want);
      if (!point.failed) return point;
    }
    throw NoUsablePoint{};
  }

  /// Leaves these to the next stage, in place of any left before. The host adds the best point
  /// seen. On a noisy problem the first is this stage's answer.
  void keep(std::span<const Candidate> candidates) const {
    for (const Candidate& c : candidates) check_size(c.x);
    const detail::CandidateList list(candidates);
    raw_->keep(raw_, list.data(), list.size());
  }
  void keep(const Candidate& only) const { keep({&only, 1}); }

  /// Whether anyone reads the reports: a quantity that is dear to compute can wait for it.
  bool observed() const { return raw_->observed != 0; }
  /// One row of the iteration table. `x` may be empty.
  void report(std::span<const double> x, double objective,
              std::initializer_list<Quantity> quantities) const {
    if (!observed()) return;
    if (!x.empty()) check_size(x);
    std::vector<const char*> names;
    Vector values;
    for (const Quantity& quantity : quantities) {
      names.push_back(quantity.name);
      values.push_back(quantity.value);
    }
    const ravine_iteration row{sizeof row,   x.empty() ? nullptr : x.data(),
                               objective,    names.size(),
                               names.data(), values.data()};
    raw_->report(raw_, &row);
  }
  void report(const Point& point, std::initializer_list<Quantity> quantities) const {
    report(point.x, point.objective, quantities);
  }
  /// Adds a finding to this stage's entry in the result, in place of one with the same key.
  void publish(const char* key, const Value& value) const {
    raw_->publish(raw_, key, detail::ValueNode(value).raw());
  }
  void log(const std::string& text) const { raw_->log(raw_, RAVINE_LOG_DETAIL, text.c_str()); }
  void warn(const std::string& text) const { raw_->log(raw_, RAVINE_LOG_WARNING, text.c_str()); }

  /// A pipeline from YAML text or a recipe's name. Throws Broken if it is wrong.
  Pipeline parse(const std::string& text) const {
    std::string reason;
    const ravine_sink why{
        &reason, [](void* self, const char* said) { *static_cast<std::string*>(self) = said; }};
    const Pipeline pipeline = raw_->parse(raw_, text.c_str(), &why);
    if (pipeline == nullptr) throw Broken(reason);
    return pipeline;
  }

  /// Runs a child on a Problem or a Model. Throws Stopped if this stage must end too.
  template <class AnyProblem>
  Outcome run(Pipeline pipeline, const AnyProblem& problem, std::vector<Candidate> starts) const {
    Job job(pipeline, problem, std::move(starts));
    run(job);
    return std::move(job.outcome);
  }
  void run(Job& job) const { run({&job, 1}, 1); }
  /// Runs the jobs, `width` of them side by side, so that their points share batches. Their
  /// outcomes are set even when it throws Stopped.
  void run(std::span<Job> jobs, std::size_t width) const {
    std::vector<ravine_job*> list;
    for (Job& job : jobs) {
      job.stage_ = raw_;
      list.push_back(&job.raw_);
    }
    const ravine_code code = raw_->run(raw_, list.data(), list.size(), width);
    for (Job& job : jobs) job.read_outcome();
    if (code != RAVINE_OK) throw Stopped{};
  }

  /// Makes the run's result be about `model`, which must outlive every use of what this returns.
  Problem restate(const Model& model) const {
    const ravine_problem* gated = raw_->restate(raw_, model.raw());
    if (gated == nullptr) throw Stopped{};
    return {gated, raw_->tolerance};
  }

 private:
  void check_size(std::span<const double> x) const {
    if (x.size() != problem_.size()) throw Broken("a point has the wrong number of variables");
  }

  /// A random point whose reach from `x` doubles with each attempt, and then begins again.
  Vector scatter(Vector x, int attempt) {
    const double reach = std::ldexp(1.0, attempt % 20 - 8);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double radius = reach * std::max(std::abs(x[i]), problem_.scale()[i]);
      x[i] = random_.uniform(std::max(x[i] - radius, problem_.lower()[i]),
                             std::min(x[i] + radius, problem_.upper()[i]));
    }
    return problem_.clamp(std::move(x));
  }

  const ravine_stage* raw_;
  Problem problem_;
  std::vector<Candidate> candidates_;
  Random random_;
};

}  // namespace ravine
