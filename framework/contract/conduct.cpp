// How a stage behaves on any problem: it stops when told, repeats itself, and keeps no globals.
// One that takes none of the contract's problems is tried on its own example.
#include <fmt/format.h>

#include <future>
#include <ravine/solver.hpp>
#include <thread>

#include "contract/problems.hpp"
#include "contract/trial.hpp"
#include "preparation/prepared_run.hpp"

namespace ravine::host::contract {
namespace {

/// Long enough for a stage to get past its first steps.
constexpr std::int64_t short_run = 300;

std::string accepted_run_file(const Subject& subject, const std::vector<Sketch>& sketches) {
  std::string reason;
  try {
    Request request;
    subject.prepare(request, pose(subject, sketches).text + "verify: false");
    const PreparedRun checked(request, true);
    return request.text;
  } catch (const Declined& declined) {
    reason = declined.what();
  } catch (const InputError& refusal) {
    reason = refusal.faults().front().message;
  }
  if (subject.info().example.empty())
    throw Breach("there is nothing to try it on: " + reason + "; give its manifest an `example`");
  return subject.info().example;
}

/// A stage that restates may need more than a small budget for its problem's first value.
Trial trial_of(const Subject& subject, std::string text, std::int64_t budget) {
  return {std::move(text), budget, subject.info().restates};
}

bool is_same(Result a, Result b) {
  a.seconds = b.seconds = 0;
  return to_json(a) == to_json(b);
}

void keeps_small_budgets(const Subject& subject) {
  std::vector<Sketch> sketches = valleys();
  sketches.insert(sketches.begin(),
                  {"x: {size: 10, lower: -5, upper: 5, start: 3}", "sum(i = 1..10, x[i]^2)"});
  const std::string text = accepted_run_file(subject, sketches);
  for (const std::int64_t budget : {1, 3, 10}) run_trial(subject, trial_of(subject, text, budget));
}

void gives_the_best_at_any_budget(const Subject& subject) {
  const std::string text = accepted_run_file(subject, valleys());
  const bool is_comparable = !subject.info().restates && text != subject.info().example;
  for (std::int64_t budget = 1; budget <= 60; ++budget) {
    const Record record = run_trial(subject, trial_of(subject, text, budget));
    if (!is_comparable) continue;
    if (record.result.objective != record.value_at_answer)
      record.breach(fmt::format("the value at the answer is {}", record.value_at_answer));
    if (record.result.objective != record.lowest_value)
      record.breach(fmt::format("the best value seen was {}", record.lowest_value));
  }
}

void repeats_itself(const Subject& subject) {
  const std::string text = accepted_run_file(subject, valleys());
  const auto solve = [&](const char* workers) {
    Request where;
    subject.prepare(where, text);
    Solver solver = Solver::from_text(text, where.folder.string());
    for (const std::string& folder : where.plugin_path) solver.plugin_path(folder);
    return solver.seed(0).set("budget", std::to_string(short_run)).set("workers", workers).run();
  };
  const Record first{text, solve("1")};
  if (!is_same(first.result, solve("1"))) {
    first.breach(
        "two runs with the seed 0 differ; take random numbers from the stage, and keep no globals");
  }
  if (!is_same(first.result, solve("4"))) first.breach("the result depends on the workers");
}

void runs_inside_itself(const Subject& subject) {
  const Trial plain = trial_of(subject, accepted_run_file(subject, valleys()), short_run);
  const Record alone = run_trial(subject, plain);
  std::vector<Result> results;
  std::exception_ptr escaped;
  Trial outer = plain;
  outer.in_model = [&, calls = 0]() mutable {
    constexpr int last_call = 12;
    if (++calls > last_call || calls % 4 != 0) return;
    try {
      results.push_back(run_trial(subject, plain).result);
    } catch (...) {
      escaped = std::current_exception();  // It must not pass through the plugin.
    }
  };
  const Record around = run_trial(subject, outer);
  if (escaped) std::rethrow_exception(escaped);
  results.push_back(around.result);
  for (const Result& result : results) {
    if (!is_same(alone.result, result))
      alone.breach("a run within another's model changes a result; keep no state in globals");
  }
}

void runs_on_several_threads(const Subject& subject) {
  if (!subject.info().thread_safe) throw Declined("its manifest says `thread_safe: false`");
  Trial trial = trial_of(subject, accepted_run_file(subject, valleys()), short_run);
  const Record alone = run_trial(subject, trial);
  trial.in_model = [calls = 0]() mutable {
    // Lets the runs overlap, even on one core.
    if (constexpr int last_call = 10; ++calls <= last_call)
      std::this_thread::sleep_for(std::chrono::microseconds(300));
  };
  std::vector<std::future<Record>> runs(3);
  for (auto& run : runs) run = std::async(std::launch::async, run_trial, std::cref(subject), trial);
  for (auto& run : runs) {
    if (!is_same(alone.result, run.get().result))
      alone.breach("runs on several threads disturb each other; keep no state in globals");
  }
}

}  // namespace

std::vector<Case> conduct_cases() {
  return {plain_case("small-budgets", keeps_small_budgets),
          plain_case("best-point-at-any-budget", gives_the_best_at_any_budget),
          plain_case("determinism", repeats_itself), plain_case("re-entrancy", runs_inside_itself),
          plain_case("threads", runs_on_several_threads)};
}

}  // namespace ravine::host::contract
