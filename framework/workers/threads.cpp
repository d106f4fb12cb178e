// Threads, for a model that may be called from several at once.
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "workers/worker_pool.hpp"

namespace ravine::host {
namespace {

class ThreadPool final : public WorkerPool {
 public:
  ThreadPool(const ravine_problem& model, std::size_t size) : model_(model), workers_(size) {}

  ~ThreadPool() override {
    {
      const std::lock_guard lock(mutex_);
      closing_ = true;
    }
    for (Worker& worker : workers_) {
      worker.has_work.notify_one();
      if (worker.thread.joinable()) worker.thread.join();
    }
  }

  std::size_t size() const override { return workers_.size(); }
  bool shares_memory() const override { return true; }

  void start(std::size_t worker, const ravine_batch& call) override {
    Worker& w = workers_[worker];
    if (!w.thread.joinable()) w.thread = std::thread([this, worker] { work(worker); });
    {
      const std::lock_guard lock(mutex_);
      w.call = call;
    }
    w.has_work.notify_one();
  }

  std::optional<Done> wait(std::chrono::milliseconds patience) override {
    std::unique_lock lock(mutex_);
    if (!has_ended_.wait_for(lock, patience, [this] { return !ended_.empty(); }))
      return std::nullopt;
    const Done done = ended_.front();
    ended_.pop_front();
    return done;
  }

  /// A thread cannot be stopped. A model with long calls sees `stopping` by itself.
  void recall(std::size_t /*worker*/) override {}

 private:
  struct Worker {
    std::thread thread;
    std::condition_variable has_work;
    std::optional<ravine_batch> call;
  };

  void work(std::size_t worker) {
    Worker& w = workers_[worker];
    for (;;) {
      std::unique_lock lock(mutex_);
      w.has_work.wait(lock, [&] { return closing_ || w.call; });
      if (!w.call) return;
      const ravine_batch call = *std::exchange(w.call, std::nullopt);
      lock.unlock();
      const ravine_code code = model_.evaluate(&model_, &call);
      lock.lock();
      ended_.push_back({worker, code});
      lock.unlock();
      has_ended_.notify_one();
    }
  }

  const ravine_problem& model_;
  std::mutex mutex_;
  std::condition_variable has_ended_;
  std::deque<Done> ended_;
  std::vector<Worker> workers_;
  bool closing_ = false;
};

}  // namespace

std::unique_ptr<WorkerPool> thread_pool(const ravine_problem& model, std::size_t size) {
  return std::make_unique<ThreadPool>(model, size);
}

}  // namespace ravine::host
