#include "folder/replay_check.hpp"

#include <algorithm>

#include "evaluation/call_log.hpp"
#include "evaluation/model_watch.hpp"
#include "folder/recorder.hpp"
#include "folder/replay.hpp"

namespace ravine::host {
namespace {

/// Stands in for the workers, and ends the run when they would be needed.
class NoWorkers final : public Evaluator {
 public:
  explicit NoWorkers(RunState& run) : run_(run) {}
  ravine_code evaluate(std::span<const ravine_batch> /*batches*/, Receiver& /*receiver*/) override {
    were_needed = true;
    run_.root.end(Status::interrupted, "the journal has ended");
    return RAVINE_STOP;
  }

  bool were_needed = false;

 private:
  RunState& run_;
};

/// The journal has only the model's variables, which come first. Any others are put at their start.
Vector whole_point(const UserProblem& problem, Vector x) {
  const std::vector<Variable>& variables = problem.shape().variables;
  while (x.size() < variables.size()) x.push_back(variables[x.size()].start);
  return x;
}

/// Whether the journal must have every call, so that one which is missing was never made.
bool keeps_every_call(const UserProblem& problem) {
  const Layout layout(problem.model());
  std::size_t numbers = layout.value_count();
  for (std::size_t matrix = 0; matrix < matrix_count; ++matrix) {
    const std::uint32_t flag = matrix == hessian_matrix ? RAVINE_HESSIANS : RAVINE_GRADIENTS;
    if ((problem.shape().flags & flag) != 0) numbers += layout.width(layout.stored(matrix));
  }
  return (problem.shape().flags & RAVINE_COSTLY) != 0 ||
         (numbers + 1) * sizeof(double) < Recorder::large_answer;
}

}  // namespace

std::deque<EarlierCall> Journals::earlier_calls(const UserProblem& problem,
                                                std::size_t count) const {
  if (own == nullptr || count == 0) return {};
  const Layout layout(problem.model());
  std::deque<EarlierCall> calls = own->calls(layout, count);
  if (reused != nullptr) {
    std::vector<Vector> theirs;
    for (EarlierCall& call : reused->calls(layout)) theirs.push_back(std::move(call.x));
    std::ranges::sort(theirs);
    std::erase_if(calls,
                  [&](const EarlierCall& c) { return std::ranges::binary_search(theirs, c.x); });
  }
  for (EarlierCall& call : calls) call.x = whole_point(problem, std::move(call.x));
  return calls;
}

std::vector<Vector> Journals::reusable(const UserProblem& problem) const {
  if (reused == nullptr) return {};
  std::vector<Vector> points;
  for (EarlierCall& call : reused->calls(Layout(problem.model())))
    points.push_back(whole_point(problem, std::move(call.x)));
  return points;
}

bool strays_from_journal(PreparedRun& prepared, SearchFunction search, const Journals& journals,
                         std::size_t earlier) {
  UserProblem& problem = *prepared.problem;
  // The result of a stage that restates the problem cannot be made from the model's calls alone.
  const bool restates = prepared.pipeline->stages[0].manifest->info.restates;
  if (journals.own->size() == 0 || restates || !keeps_every_call(problem)) return false;

  const Observer nobody;
  Messages unheard(nobody);
  RunState run(prepared.file, nobody, unheard, prepared.request.cancelled);
  run.earlier_calls = journals.earlier_calls(problem, earlier);
  NoWorkers workers(run);
  Replay replay(problem.model(), workers, journals.own, journals.reused, nullptr, run);
  Evaluator* whole = &problem.complete(replay);
  std::optional<ModelWatch> watch;
  if (problem.has_model()) whole = &watch.emplace(run, problem.shape(), *whole);
  std::optional<CallLog> log;
  if ((problem.shape().flags & RAVINE_COSTLY) != 0)
    whole = &log.emplace(run, problem.shape(), *whole, journals.reusable(problem));

  const Status status = search(prepared, run, *whole).status;
  const bool was_cut_short = status == Status::interrupted || status == Status::failed ||
                             run.root.allowance() <= 0 || status == Status::budget;
  const bool strays = (workers.were_needed || !was_cut_short) && journals.own->has_unused(earlier);
  journals.own->rewind();
  if (journals.reused != nullptr) journals.reused->rewind();
  return strays;
}

}  // namespace ravine::host
