#include "pipeline/stage_run.hpp"

#include <fmt/format.h>
#include <ravine/proof.h>

#include <algorithm>

#include "evaluation/malformation.hpp"
#include "evaluation/model_watch.hpp"

namespace ravine::host {

StageRun::StageRun(Engine& engine, const PlannedStage& stage, Scope& scope,
                   const std::vector<Candidate>& candidates, const Lineage& within,
                   const StagePlace& place)
    : engine_(engine),
      run_(engine.run),
      stage_(stage),
      scope_(scope),
      within_(within),
      place_(place),
      candidates_(candidates),
      random_(mix_seed(within.seed, 1)) {
  fill_interface();
}

StageRun::~StageRun() {
  jobs_.clear();
  for (const auto& gate : restated_) {
    if (run_.reporting == gate.get()) run_.reporting = nullptr;
  }
}

Ending StageRun::execute() {
  const LastWord why;
  ravine_status status = RAVINE_FAILED;
  try {
    status = stage_.plugin->run(&interface_, why.sink());
  } catch (...) {
    // Against the rules of the interface, but no reason to lose the best point.
    detail::tell(why.sink(), detail::current_message());
  }
  if (within_.job == nullptr && run_.model_watch != nullptr && !run_.drops_answers())
    run_.model_watch->check_at_end(scope_);
  if (scope_.stopped() != nullptr) return *scope_.stopped();
  if (status == RAVINE_FAILED || status < 0 || status > RAVINE_PAUSED) {
    const std::string reason = why.text();
    run_.fail(
        fmt::format("`{}` failed: {}", place_.name, reason.empty() ? "it gave no reason" : reason));
    return *run_.root.stop;
  }
  // Only the host can know these three.
  const bool is_hosts =
      status == RAVINE_TARGET || status == RAVINE_INTERRUPTED || status == RAVINE_PAUSED;
  return {is_hosts ? Status::stalled : static_cast<Status>(status), why.text()};
}

template <class Answer, class Function>
Answer StageRun::serve(const ravine_stage* stage, const Function& function) noexcept {
  StageRun& self = *static_cast<const Interface*>(stage)->self;
  try {
    return function(self);
  } catch (...) {
    self.run_.fail_by_exception();
  }
  if constexpr (std::is_same_v<Answer, ravine_code>) return RAVINE_ERROR;
  return Answer();
}

void StageRun::fill_interface() {
  Interface& s = interface_;
  s.size = sizeof(ravine_stage);
  s.self = this;
  s.problem = expose(*scope_.gate);
  s.options = stage_.options.raw();
  s.candidate_count = candidates_.size();
  s.candidates = candidates_.data();
  s.seed = mix_seed(within_.seed, 0);
  s.tolerance = run_.file.tolerance;
  const std::optional<double>& target = run_.file.budget.target;
  s.target =
      target && run_.reporting == scope_.gate ? run_.best_point.signed_value(*target) : -infinity;
  s.observed = run_.observer.on_iteration && !engine_.is_rehearsal ? 1 : 0;

  s.cost = [](const ravine_stage* stage) {
    return serve<std::int64_t>(stage, [](StageRun& r) { return r.scope_.spent; });
  };
  s.budget_left = [](const ravine_stage* stage) {
    return serve<std::int64_t>(stage, [](StageRun& r) { return r.scope_.allowance(); });
  };
  s.uniform = [](const ravine_stage* stage, double* numbers, std::size_t count) {
    serve(stage, [&](StageRun& r) {
      std::generate_n(numbers, count, [&] { return r.random_.uniform(); });
    });
  };
  s.normal = [](const ravine_stage* stage, double* numbers, std::size_t count) {
    serve(stage, [&](StageRun& r) {
      std::generate_n(numbers, count, [&] { return r.random_.normal(); });
    });
  };
  s.keep = [](const ravine_stage* stage, const ravine_candidate* const* candidates,
              std::size_t count) { serve(stage, [&](StageRun& r) { r.keep(candidates, count); }); };
  s.report = [](const ravine_stage* stage, const ravine_iteration* row) {
    serve(stage,
          [&](StageRun& r) { r.report(detail::widened(row, detail::first_iteration_size)); });
  };
  s.publish = [](const ravine_stage* stage, const char* key, const ravine_node* value) {
    serve(stage, [&](StageRun& r) { r.within_.tally->findings.set(key, Value(*value)); });
  };
  s.log = [](const ravine_stage* stage, std::int32_t level, const char* text) {
    serve(stage, [&](StageRun& r) {
      if (!r.engine_.is_rehearsal)
        r.run_.messages.log_from_plugin(level, fmt::format("{}: {}", r.place_.name, text));
    });
  };
  s.complain = [](const ravine_stage* stage, const ravine_node* where, const char* text) {
    serve(stage, [&](StageRun& r) { r.complain(Node(where), text); });
  };
  s.parse = [](const ravine_stage* stage, const char* text, const ravine_sink* why) {
    return serve<Pipeline>(stage, [&](StageRun& r) { return r.parse(text, why); });
  };
  s.run = [](const ravine_stage* stage, ravine_job* const* jobs, std::size_t count,
             std::size_t width) {
    return serve<ravine_code>(stage, [&](StageRun& r) { return r.run_jobs({jobs, count}, width); });
  };
  s.abandon = [](const ravine_stage* stage, ravine_job* job) {
    serve(stage, [&](StageRun& r) {
      const void* handle = std::exchange(job->handle, nullptr);
      r.jobs_.remove_if([&](const ChildJob& child) { return &child == handle; });
    });
  };
  s.restate = [](const ravine_stage* stage, const ravine_problem* problem) {
    return serve<const ravine_problem*>(stage, [&](StageRun& r) { return r.restate(problem); });
  };
  s.extension = [](const ravine_stage* stage, const char* name, std::uint32_t revision) {
    const void* calls = static_cast<const Interface*>(stage)->self->calls_.find(name, revision);
    return calls != nullptr ? calls : stage_extension(name, revision);
  };
}

const void* StageRun::stage_extension(std::string_view name, std::uint32_t revision) {
  static constexpr ravine_proof proof{
      sizeof(ravine_proof),
      [](const ravine_stage* stage, double bound, double gap, const char* grounds) {
        serve(stage, [&](StageRun& r) { r.claim(bound, gap, grounds); });
      }};
  if (name == RAVINE_PROOF && revision == RAVINE_PROOF_REVISION) return &proof;
  return nullptr;
}

/// A problem that a stage made may differ from the user's in any way, so its bounds say nothing.
void StageRun::claim(double bound, double gap, const char* grounds) {
  const Gate* gate = scope_.gate;
  if (gate == engine_.users_gate && gate == run_.reporting && !engine_.is_rehearsal)
    run_.best_point.proof.claim(bound, gap, grounds, run_.counts.cost());
}

const ravine_problem* StageRun::expose(Gate& gate) {
  GatedProblem& problem =
      problems_.emplace_back(GatedProblem{gate.problem(), &gate, gate.description()});
  problem.self = this;
  problem.evaluate = evaluate;
  problem.extension = extension;
  problem.description.poll = [](const ravine_problem* polled) {
    return serve<ravine_code>(&static_cast<StageRun*>(polled->self)->interface_, [](StageRun& r) {
      r.run_.poll();
      return r.run_.current->stopped() != nullptr ? RAVINE_STOP : RAVINE_OK;
    });
  };
  problem.description.seconds_left = [](const ravine_problem* asked) {
    return static_cast<StageRun*>(asked->self)->run_.seconds_left();
  };
  return &problem;
}

const void* StageRun::extension(const ravine_problem* problem, const char* name,
                                std::uint32_t revision) noexcept {
  // A transform in C may have copied the struct, and put its own function in the copy.
  if (problem->evaluate != evaluate) return nullptr;
  const auto& gated = *static_cast<const GatedProblem*>(problem);
  if (std::string_view(name) == RAVINE_GATE)
    return revision == RAVINE_GATE_REVISION ? &gated.description : nullptr;
  return extension_of(gated.gate->problem(), name, revision);
}

ravine_code StageRun::evaluate(const ravine_problem* problem, const ravine_batch* batch) noexcept {
  StageRun& self = *static_cast<StageRun*>(problem->self);
  return serve<ravine_code>(&self.interface_, [&](StageRun& r) {
    Gate& gate = *static_cast<const GatedProblem*>(problem)->gate;
    return batch->size >= sizeof *batch ? r.pass(gate, *batch) : r.pass_older(gate, batch);
  });
}

inline ravine_code StageRun::pass(Gate& gate, const ravine_batch& batch) {
  if ((batch.x == nullptr && gate.problem().variable_count > 0) || batch.status == nullptr ||
      (wants_hessian(batch) && batch.weights == nullptr)) {
    refuse_batch();
  }
  pause_if_due();
  return gate.evaluate(batch);
}

[[gnu::noinline]] ravine_code StageRun::pass_older(Gate& gate, const ravine_batch* batch) {
  return pass(gate, detail::widened(batch, detail::first_batch_size));
}

[[gnu::noinline]] void StageRun::refuse_batch() const {
  throw std::runtime_error(
      fmt::format("`{}` sent a batch without its `x`, `status` or `weights`", place_.name));
}

void StageRun::pause_if_due() {
  if (within_.job != nullptr) within_.job->pause_if_due();
}

void StageRun::keep(const ravine_candidate* const* candidates, std::size_t count) {
  kept = detail::read_candidates(candidates, count, interface_.problem->variable_count);
  for (Candidate& candidate : kept)
    candidate.x = scope_.gate->nearest_allowed(std::move(candidate.x));
}

void StageRun::report(const ravine_iteration& row) {
  if (interface_.observed == 0) return;
  ++within_.tally->iterations;
  const ravine_problem& problem = *interface_.problem;
  const std::size_t n = row.x != nullptr ? problem.variable_count : 0;
  const double sign = (problem.flags & RAVINE_MAXIMIZE) != 0 ? -1 : 1;
  run_.notify(run_.observer.on_iteration, Iteration{place_,
                                                    ++iterations_,
                                                    run_.counts.cost(),
                                                    {row.x, n},
                                                    {problem.variable_names, n},
                                                    sign * row.objective,
                                                    {row.names, row.count},
                                                    {row.values, row.count}});
}

void StageRun::complain(Node where, const std::string& text) {
  const std::string message = fmt::format("`{}`: {}", place_.name, text);
  const Node node = where.raw() != nullptr ? where : stage_.name;
  engine_.complaints.add(node, message);
  run_.fail(fmt::format("{}: {}", describe(place_of(node)), message));
}

Pipeline StageRun::parse(const char* text, const ravine_sink* why) {
  // A stage that wants no reason is only asking whether the pipeline could be had.
  const bool is_noted = engine_.is_rehearsal && why != nullptr;
  try {
    const Pipeline pipeline = engine_.planner.parse(text);
    if (is_noted) engine_.made[&stage_].emplace_back(text);
    return pipeline;
  } catch (const InputError& error) {
    if (is_noted) complain({}, error.what());
    detail::tell(why, error.what());
    return nullptr;
  }
}

std::unique_ptr<ChildGate> StageRun::gate_for(const ravine_problem* problem) const {
  std::string fault = malformation(problem);
  try {
    if (fault.empty()) return std::make_unique<ChildGate>(run_, *problem, place_.name);
  } catch (const std::runtime_error& error) {
    fault = fmt::format("allows no point: {}", error.what());
  }
  throw std::runtime_error(fmt::format("`{}` made a problem that {}", place_.name, fault));
}

const ravine_problem* StageRun::restate(const ravine_problem* problem) {
  if (!stage_.manifest->info.restates) {
    throw std::runtime_error(fmt::format(
        "`{}` restates the problem, but its manifest lacks `restates: true`", place_.name));
  }
  Gate& gate = *restated_.emplace_back(gate_for(problem));
  engine_.report_on(&gate);
  return expose(gate);
}

ChildJob& StageRun::job_for(const ravine_job& job) {
  if (job.handle != nullptr) return *static_cast<ChildJob*>(job.handle);
  if (job.pipeline == nullptr)
    throw std::runtime_error(fmt::format("`{}` ran a job with no pipeline", place_.name));
  const ravine_problem* problem = job.problem != nullptr ? job.problem : interface_.problem;
  const bool is_gated = problem->evaluate == evaluate;
  std::unique_ptr<ChildGate> own = is_gated ? nullptr : gate_for(problem);
  Gate& gate = is_gated ? *static_cast<const GatedProblem*>(problem)->gate : *own;
  Lineage lineage = within_;
  lineage.seed = mix_seed(within_.seed, 2 + job_count_++);
  return jobs_.emplace_back(engine_, job, gate, std::move(own), is_gated, lineage);
}

ravine_code StageRun::run_jobs(std::span<ravine_job* const> jobs, std::size_t width) {
  pause_if_due();
  jobs_.remove_if([](const ChildJob& job) { return job.is_spent(); });
  for (ravine_job* job : jobs) {
    job->status = RAVINE_FAILED;
    job->message = "";
    job->result_count = 0;
  }
  std::vector<ChildJob*> children;
  children.reserve(jobs.size());
  for (const ravine_job* theirs : jobs) {
    const ravine_job job = detail::widened(theirs, detail::first_job_size);
    children.push_back(&job_for(job));
    children.back()->pause_after = job.pause_after;
  }
  ChildJob::run_all(engine_, children, std::max<std::size_t>(width, 1));
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    ravine_job job = detail::widened(jobs[i], detail::first_job_size);
    children[i]->deliver(job);
    detail::write_back(job, jobs[i], detail::first_job_size);
  }
  return run_.current->stopped() != nullptr ? RAVINE_STOP : RAVINE_OK;
}

}  // namespace ravine::host
