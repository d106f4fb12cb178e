// Keeps the stages' runs and their iteration tables in the journal, for reports.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "folder/recorder.hpp"

namespace ravine::host {

/// Passes the first items, and then ever fewer: the count passed grows as the log of those offered.
class Sieve {
 public:
  explicit Sieve(std::int64_t whole) : left_(whole), step_(whole / 10) {}

  bool passes() {
    if (offered_++ % stride_ != 0) return false;
    if (--left_ == 0) {
      stride_ *= 2;
      left_ = step_;
    }
    return true;
  }

 private:
  std::int64_t left_;
  std::int64_t step_;
  std::int64_t stride_ = 1;
  std::int64_t offered_ = 0;
};

/// Its tables are made anew, since a resumed run goes through all of its stages again.
class IterationLog {
 public:
  /// Puts itself in front of the functions of `observer`, which must be the run's.
  IterationLog(Recorder& recorder, const RunState& run, const Value& outline, Observer& observer);
  IterationLog(const IterationLog&) = delete;

  /// Notes that the result which is about to be stored belongs to these tables.
  void finish();

 private:
  /// A place in the pipeline. Each is thinned on its own, so that a line search crowds out nothing.
  struct StageRecord {
    Sieve runs{1'000};
    Sieve rows{10'000};
    std::map<std::string_view, StageRecord> children;
  };
  struct Row {
    std::int64_t number = 0;
    std::int64_t cost = 0;
    double objective = 0;
    Vector numbers;
    bool is_written = true;
  };
  /// A run that is kept, and has not ended.
  struct Open {
    StageRecord* record = nullptr;
    std::string_view first_child;
    std::map<const Scope*, std::int64_t> jobs;
    std::int64_t job_count = 0;
    std::int64_t heading = 0;
    std::size_t variable_count = 0;
    std::vector<std::string> quantities;
    Row last;
  };

  void begin(const StagePlace& place);
  void add(const Iteration& iteration);
  void end(const StagePlace& place, const Ending& ending);
  std::int64_t job_within(Open& parent, std::string_view name) const;
  void choose_heading(Open& open, std::span<const char* const> variables,
                      std::span<const char* const> quantities);
  void write_last_row(std::uint64_t run, Open& open);
  void note_tolerances();
  double best() const;

  Recorder& recorder_;
  const RunState& run_;
  Vector units_;  ///< Of the constraints, when their tolerances were last written.
  StageRecord root_;
  std::unordered_map<std::uint64_t, Open> open_;
  std::map<std::string, std::int64_t> headings_;
  std::optional<Statement> insert_run_;
  std::optional<Statement> end_run_;
  std::optional<Statement> insert_row_;
};

}  // namespace ravine::host
