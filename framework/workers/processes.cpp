// Worker processes, for a model with global state, or one that may crash, exit or hang.
#include <fmt/format.h>
#include <poll.h>

#include <algorithm>
#include <cmath>
#include <thread>

#include "config/kept_files.hpp"
#include "evaluation/wire.hpp"
#include "workers/child_process.hpp"
#include "workers/deadlock.hpp"
#include "workers/worker_pool.hpp"

namespace ravine::host {
namespace {

using Clock = std::chrono::steady_clock;

/// With no timeout given, a call hangs once it is this much longer than any before it.
constexpr double hang_factor = 100;
constexpr double shortest_hang_seconds = 10;
/// Until a call has ended there is no such measure. A deadlock is looked for at this interval.
constexpr double look_seconds = 0.5;
constexpr double long_silence_seconds = 60;
/// A model that is deadlocked in each of so many first calls has no value to give in a worker.
constexpr std::size_t most_first_deadlocks = 3;
/// A signal for a whole job may reach a worker this much sooner than the host.
constexpr std::chrono::seconds signal_delay{1};

class ProcessPool final : public WorkerPool {
 public:
  ProcessPool(const ravine_problem& model, bool is_programs_own, RunState& run)
      : model_(model),
        layout_(model),
        is_programs_own_(is_programs_own),
        run_(run),
        workers_(run.file.workers) {}

  std::size_t size() const override { return workers_.size(); }

  void start(std::size_t worker, const ravine_batch& call) override {
    Worker& w = workers_[worker];
    if (!w.process) {
      std::vector<int> siblings;
      for (const Worker& other : workers_) {
        if (other.process) siblings.push_back(other.process->socket());
      }
      if (!inheritance_) inheritance_.emplace(size() > 1, is_programs_own_);
      w.process.emplace(model_, *inheritance_, siblings);
    }
    w.process->ask(write_question(call, layout_));
    w.call = call;
    w.began = Clock::now();
    w.next_look = look_seconds;
    w.time_when_waiting.reset();
  }

  std::optional<Done> wait(std::chrono::milliseconds patience) override {
    std::vector<pollfd> sockets;
    for (std::size_t i = 0; i < size(); ++i) {
      Worker& w = workers_[i];
      if (w.call && !w.process) return end_call({i, RAVINE_STOP});
      sockets.push_back({w.call ? w.process->socket() : -1, POLLIN, 0});
    }
    poll(sockets.data(), sockets.size(), static_cast<int>(patience.count()));
    for (std::size_t i = 0; i < size(); ++i) {
      if (!workers_[i].call) continue;
      const double seconds =
          std::chrono::duration<double>(Clock::now() - workers_[i].began).count();
      if (sockets[i].revents != 0) return take_reply(i, seconds);
      if (std::optional<Done> done = look_for_hang(i, seconds)) return done;
    }
    return std::nullopt;
  }

  void recall(std::size_t worker) override { workers_[worker].process.reset(); }

  void finish() override {
    for (Worker& worker : workers_) worker.process.reset();
    if (!inheritance_) return;
    for (const std::filesystem::path file : inheritance_->files->catch_up()) {
      if (size() == 1 || is_written_by_host(file)) continue;
      run_.messages.warn(fmt::format(
          "{} was written while the worker processes shared it; if the model reads back what it "
          "writes, its answers may be wrong, and each process needs a file of its own",
          file.string()));
    }
  }

 private:
  struct Worker {
    std::optional<ChildProcess> process;
    std::optional<ravine_batch> call;
    Clock::time_point began;
    double next_look = 0;
    std::optional<std::int64_t> time_when_waiting;
  };

  Done take_reply(std::size_t worker, double seconds) {
    Worker& w = workers_[worker];
    if (const std::optional<std::string> reply = w.process->reply()) {
      longest_ = std::max(longest_, seconds);
      return end_call({worker, read_reply(*reply, *w.call, layout_)});
    }
    const ChildProcess::Death death = w.process->end();
    const Clock::time_point until = Clock::now() + signal_delay;
    while (death.was_told_to && !run_.is_ending() && Clock::now() < until)
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    if (!run_.is_ending()) return lose(worker, death.how);
    w.process.reset();
    return end_call({worker, RAVINE_STOP});
  }

  std::optional<Done> look_for_hang(std::size_t worker, double seconds) {
    if (seconds > time_limit()) {
      return lose(worker, fmt::format("hung: it gave no answer in {:.3g} s (`isolate: "
                                      "{{timeout: SECONDS}}` sets this)",
                                      time_limit()));
    }
    Worker& w = workers_[worker];
    if (longest_ > 0 || seconds < w.next_look) return std::nullopt;
    w.next_look = seconds + look_seconds;
    if (seconds > long_silence_seconds && std::isinf(time_limit()) && !is_outside() &&
        !std::exchange(has_told_of_silence_, true)) {
      run_.messages.log(LogLevel::info,
                        "no call of the model has ended yet; if it may hang, say how long a call "
                        "can take with `isolate: {timeout: SECONDS}`");
    }
    const auto before = std::exchange(w.time_when_waiting, time_if_all_wait(w.process->id()));
    if (!before || before != w.time_when_waiting) return std::nullopt;
    if (++first_deadlocks_ < std::max(most_first_deadlocks, size() + 1))
      return lose(worker, "hung: all its threads wait for each other");
    w.process.reset();
    detail::tell(w.call->why,
                 "it hangs in every worker process, as one does that needs the program's other "
                 "threads; declare it thread-safe, or use one worker and no `isolate`");
    return end_call({worker, RAVINE_ERROR});
  }

  /// An outside program has a time-out of its own.
  bool is_outside() const { return (model_.flags & RAVINE_EXTERNAL) != 0; }

  double time_limit() const {
    if (run_.file.isolate_timeout > 0) return run_.file.isolate_timeout;
    return longest_ > 0 && !is_outside() ? std::max(shortest_hang_seconds, hang_factor * longest_)
                                         : infinity;
  }

  Done end_call(Done done) {
    workers_[done.worker].call.reset();
    return done;
  }

  Done lose(std::size_t worker, const std::string& how) {
    Worker& w = workers_[worker];
    w.process.reset();
    detail::tell(w.call->why, ("it " + how).c_str());
    run_.messages.warn(
        fmt::format("the model {}; the point has failed, and its worker was replaced", how));
    return end_call({worker, RAVINE_OK, true});
  }

  const ravine_problem& model_;
  Layout layout_;
  bool is_programs_own_;
  RunState& run_;
  std::optional<Inheritance> inheritance_;
  std::vector<Worker> workers_;
  double longest_ = 0;  ///< Of the calls that have ended, in seconds.
  std::size_t first_deadlocks_ = 0;
  bool has_told_of_silence_ = false;
};

}  // namespace

std::unique_ptr<WorkerPool> process_pool(const ravine_problem& model, bool is_programs_own,
                                         RunState& run) {
  return std::make_unique<ProcessPool>(model, is_programs_own, run);
}

}  // namespace ravine::host
