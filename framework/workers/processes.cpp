// Worker processes, for a model with global state, or one that may crash, exit or hang.
#include <fmt/core.h>
#include <poll.h>

#include <algorithm>

#include "evaluation/wire.hpp"
#include "workers/child_process.hpp"
#include "workers/worker_pool.hpp"

namespace ravine::host {
namespace {

using Clock = std::chrono::steady_clock;

class ProcessPool final : public WorkerPool {
 public:
  ProcessPool(const ravine_problem& model, std::size_t size, double timeout, Messages& messages)
      : model_(model), layout_(model), timeout_(timeout), messages_(messages), workers_(size) {}

  std::size_t size() const override { return workers_.size(); }

  void start(std::size_t worker, const ravine_batch& call) override {
    Worker& w = workers_[worker];
    if (!w.process) {
      std::vector<int> siblings;
      for (const Worker& other : workers_) {
        if (other.process) siblings.push_back(other.process->socket());
      }
      w.process.emplace(model_, siblings);
    }
    w.process->ask(write_question(call, layout_));
    w.call = call;
    w.began = Clock::now();
  }

  std::optional<Done> wait(std::chrono::milliseconds patience) override {
    std::vector<pollfd> sockets;
    for (std::size_t i = 0; i < size(); ++i) {
      Worker& w = workers_[i];
      if (w.call && !w.process) return finish(i, {i, RAVINE_STOP});
      sockets.push_back({w.call ? w.process->socket() : -1, POLLIN, 0});
    }
    poll(sockets.data(), sockets.size(), static_cast<int>(patience.count()));
    for (std::size_t i = 0; i < size(); ++i) {
      Worker& w = workers_[i];
      if (!w.call) continue;
      const double seconds = std::chrono::duration<double>(Clock::now() - w.began).count();
      if (sockets[i].revents == 0) {
        if (seconds > time_limit())
          return lose(
              i,
              fmt::format(
                  "hung: it gave no answer in {:.3g} s (`isolate: {{timeout: SECONDS}}` sets this)",
                  time_limit()));
        continue;
      }
      const std::optional<std::string> reply = w.process->reply();
      if (!reply) return lose(i, w.process->end());
      longest_ = std::max(longest_, seconds);
      return finish(i, {i, read_reply(*reply, *w.call, layout_)});
    }
    return std::nullopt;
  }

  void recall(std::size_t worker) override { workers_[worker].process.reset(); }

 private:
  struct Worker {
    std::optional<ChildProcess> process;
    std::optional<ravine_batch> call;
    Clock::time_point began;
  };

  double time_limit() const {
    if (timeout_ > 0) return timeout_;
    // An outside program has a time-out of its own.
    return longest_ > 0 && (model_.flags & RAVINE_EXTERNAL) == 0 ? std::max(10.0, 100 * longest_)
                                                                 : infinity;
  }

  Done finish(std::size_t worker, Done done) {
    workers_[worker].call.reset();
    return done;
  }

  Done lose(std::size_t worker, const std::string& how) {
    Worker& w = workers_[worker];
    w.process.reset();
    detail::tell(w.call->why, ("it " + how).c_str());
    messages_.warn(
        fmt::format("the model {}; the point has failed, and its worker was replaced", how));
    return finish(worker, {worker, RAVINE_OK, true});
  }

  const ravine_problem& model_;
  Layout layout_;
  double timeout_;
  Messages& messages_;
  std::vector<Worker> workers_;
  double longest_ = 0;  ///< Of the calls that have ended, in seconds.
};

}  // namespace

std::unique_ptr<WorkerPool> process_pool(const ravine_problem& model, std::size_t size,
                                         double timeout, Messages& messages) {
  return std::make_unique<ProcessPool>(model, size, timeout, messages);
}

}  // namespace ravine::host
