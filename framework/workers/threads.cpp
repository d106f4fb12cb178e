// Threads, for a model that may be called from several at once.
#include <pthread.h>
#include <sys/resource.h>

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <system_error>

#include "evaluation/memory.hpp"
#include "workers/worker_pool.hpp"

namespace ravine::host {
namespace {

/// A model that fits the main thread's stack must fit a worker's. Left to itself, the C library
/// takes no limit to mean 2 MB. Only the pages that are touched take memory.
std::size_t worker_stack_bytes(std::size_t workers) {
  constexpr double usual = 0x1p23;
  constexpr double for_no_limit = 0x1p32;
  rlimit limit{};
  getrlimit(RLIMIT_STACK, &limit);
  const double wanted = std::min(static_cast<double>(limit.rlim_cur), for_no_limit);
  const double affordable = memory_limit() / 2 / static_cast<double>(workers);
  return static_cast<std::size_t>(std::max(std::min(wanted, affordable), usual));
}

pthread_t start_thread(void* (*body)(void*), void* data, std::size_t stack_bytes) {
  constexpr std::size_t least_bytes = std::size_t{1} << 21U;
  for (;; stack_bytes /= 2) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_bytes);
    pthread_t thread{};
    const int error = pthread_create(&thread, &attributes, body, data);
    pthread_attr_destroy(&attributes);
    if (error == 0) return thread;
    if (stack_bytes <= least_bytes)
      throw std::system_error(error, std::generic_category(), "cannot start a worker thread");
  }
}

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
      if (worker.thread) pthread_join(*worker.thread, nullptr);
    }
  }

  std::size_t size() const override { return workers_.size(); }
  bool shares_memory() const override { return true; }

  void start(std::size_t worker, const ravine_batch& call) override {
    Worker& w = workers_[worker];
    if (!w.thread) {
      w.work = [this, worker] { work(worker); };
      const auto enter = [](void* self) noexcept -> void* {
        static_cast<Worker*>(self)->work();
        return nullptr;
      };
      w.thread = start_thread(enter, &w, worker_stack_bytes(size()));
    }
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
    std::optional<pthread_t> thread;
    std::function<void()> work;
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
