// Child pipelines: what to run, and how it ended.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "growth.hpp"
#include "node.hpp"
#include "plugin.h"
#include "point.hpp"

namespace ravine {

enum class Status : ravine_status {
  converged = RAVINE_CONVERGED,
  target = RAVINE_TARGET,
  budget = RAVINE_BUDGET,
  stalled = RAVINE_STALLED,
  infeasible = RAVINE_INFEASIBLE,
  unbounded = RAVINE_UNBOUNDED,
  failed = RAVINE_FAILED,
  interrupted = RAVINE_INTERRUPTED,
  paused = RAVINE_PAUSED,  ///< Of a job only.
};

/// What a stage returns: why it stopped, in a few words that begin in lower case.
struct Ending {
  Status status = Status::converged;
  std::string message;
};

inline Ending converged(std::string why) { return {Status::converged, std::move(why)}; }
inline Ending stalled(std::string why) { return {Status::stalled, std::move(why)}; }

/// How a child pipeline ended.
struct Outcome : Ending {
  std::int64_t cost = 0;
  std::vector<Candidate> candidates;  ///< The best first. Empty if it had no usable point.
};

namespace detail {

/// Candidates as the C interface sees them. They must outlive it.
class CandidateList {
 public:
  CandidateList() = default;
  explicit CandidateList(std::span<const Candidate> candidates) {
    raw_.reserve(candidates.size());
    for (const Candidate& c : candidates) {
      raw_.push_back({sizeof(ravine_candidate), c.x.data(), c.objective, c.violation, c.step});
      pointers_.push_back(&raw_.back());
    }
  }
  CandidateList(CandidateList&&) = default;
  CandidateList& operator=(CandidateList&&) = default;

  const ravine_candidate* const* data() const { return pointers_.data(); }
  std::size_t size() const { return pointers_.size(); }

 private:
  std::vector<ravine_candidate> raw_;
  std::vector<const ravine_candidate*> pointers_;
};

inline std::vector<Candidate> read_candidates(const ravine_candidate* const* raw, std::size_t count,
                                              std::size_t n) {
  std::vector<Candidate> candidates;
  candidates.reserve(count);
  for (const ravine_candidate* theirs : std::span(raw, count)) {
    const ravine_candidate c = widened(theirs, first_candidate_size);
    candidates.push_back({Vector(c.x, c.x + n), c.objective, c.violation, c.step});
  }
  return candidates;
}

}  // namespace detail

/// A child pipeline to run beside others, or in instalments. Its problem must outlive it.
/// A paused job is abandoned when it is destroyed.
class Job {
 public:
  /// `problem` is a Problem or a Model.
  template <class AnyProblem>
  Job(Pipeline pipeline, const AnyProblem& problem, std::vector<Candidate> starts = {})
      : starts_(std::move(starts)), list_(starts_) {
    raw_.size = sizeof raw_;
    raw_.pipeline = pipeline;
    raw_.problem = problem.raw();
    raw_.candidate_count = list_.size();
    raw_.candidates = list_.data();
    for (const Candidate& start : starts_) {
      if (start.x.size() != raw_.problem->variable_count) {
        throw Broken("a candidate has the wrong number of variables");
      }
    }
  }
  Job(Job&& other) noexcept
      : outcome(std::move(other.outcome)),
        starts_(std::move(other.starts_)),
        list_(std::move(other.list_)),
        raw_(std::exchange(other.raw_, {})),
        stage_(other.stage_) {}
  ~Job() {
    if (raw_.handle != nullptr) stage_->abandon(stage_, &raw_);
  }

  /// Caps its cost.
  void limit(std::int64_t budget) { raw_.budget = budget; }
  /// Makes it come back with Status::paused once it has cost this much in all.
  void pause_after(std::int64_t cost) { raw_.pause_after = cost; }
  /// Makes it end with the check that a whole run ends with.
  void verify() { raw_.flags |= RAVINE_VERIFY; }
  const std::vector<Candidate>& starts() const { return starts_; }

  Outcome outcome;

 private:
  friend class Stage;

  void read_outcome() {
    outcome.status = static_cast<Status>(raw_.status);
    outcome.message = raw_.message;
    outcome.cost = raw_.cost;
    outcome.candidates =
        detail::read_candidates(raw_.results, raw_.result_count, raw_.problem->variable_count);
  }

  std::vector<Candidate> starts_;
  detail::CandidateList list_;
  ravine_job raw_{};
  const ravine_stage* stage_ = nullptr;
};

}  // namespace ravine
