// The part of a prepared run that does not depend on its model: the run file as read, and the
// pipeline with its plugins. To make one takes far longer than a small problem takes to solve, so
// each thread keeps the last few for runs that ask for the same.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "config/documents.hpp"
#include "config/run_file.hpp"
#include "evaluation/messages.hpp"
#include "pipeline/planner.hpp"
#include "preparation/request.hpp"
#include "registry/registry.hpp"

namespace ravine::host {

class RunPlan {
 public:
  /// Ends a run's use of a plan.
  struct Release {
    void operator()(RunPlan* plan) const noexcept;
  };
  using Lease = std::unique_ptr<RunPlan, Release>;

  /// What is wrong goes to the documents' faults. Throws InputError if the run file is unreadable.
  static Lease lease(const Request& request, bool load_outside, bool may_share, Messages& messages);
  RunPlan(const RunPlan&) = delete;

  /// Says that the run found no fault in it. Otherwise it is not used again.
  void approve() { is_approved_ = true; }

 private:
  /// All of a request that a plan follows from.
  struct Key {
    std::string text;
    std::string folder;
    std::optional<std::string> pipeline;
    std::vector<std::pair<std::string, std::string>> settings;
    std::uint64_t plugin_set;
    std::string environment_path;
  };

  RunPlan(const Request& request, bool load_outside, bool is_reusable, Messages& messages);
  bool fits(const Request& request) const;
  Node read_root(const Request& request);
  Node read_pipeline_argument(const std::string& argument);
  void search_for_plugins(const Request& request);
  void plan();
  void warn(const std::string& text);

  Messages* messages_;  ///< Of the run that has it.
  bool is_reusable_;
  bool is_approved_ = false;
  int uses_ = 0;
  Key key_{};

 public:
  Documents documents;
  Registry registry;
  const RunFile file;
  Planner planner;
  Pipeline pipeline = nullptr;
  Pipeline verify = nullptr;  ///< Null where the final check is off.
  using Sizes = std::array<std::size_t, 5>;
  Sizes rehearsed{};  ///< Of the problem that its stages last accepted.
};

}  // namespace ravine::host
