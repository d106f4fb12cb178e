// What lets several threads evaluate one model, and none of them allocate once it is warm.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace ravine::formula {

/// Made when it is first needed: most runs never ask for most kinds of derivative.
template <class T>
class Lazy {
 public:
  /// `make` returns a T.
  template <class Make>
  const T& get(Make make) const {
    if (!ready_.load(std::memory_order_acquire)) {
      const std::lock_guard lock(mutex_);
      if (!value_) value_.reset(new T(make()));
      ready_.store(true, std::memory_order_release);
    }
    return *value_;
  }

 private:
  mutable std::atomic<bool> ready_ = false;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<T> value_;
};

/// Lends scratch objects. It comes to hold as many as were ever in use at once.
template <class T>
class Pool {
  struct GiveBack {
    const Pool* pool;
    void operator()(T* item) const { pool->give_back(item); }
  };

 public:
  using Loan = std::unique_ptr<T, GiveBack>;

  /// `arguments` make a T if none is spare.
  template <class... Arguments>
  Loan borrow(const Arguments&... arguments) const {
    if (T* item = at_hand_.exchange(nullptr, std::memory_order_acquire)) return {item, {this}};
    const std::lock_guard lock(mutex_);
    if (spare_.empty()) {
      spare_.reserve(all_.size() + 1);  // So that giving back cannot fail.
      return {all_.emplace_back(std::make_unique<T>(arguments...)).get(), {this}};
    }
    T* item = spare_.back();
    spare_.pop_back();
    return {item, {this}};
  }

 private:
  void give_back(T* item) const {
    if (T* displaced = at_hand_.exchange(item, std::memory_order_acq_rel)) {
      const std::lock_guard lock(mutex_);
      spare_.push_back(displaced);
    }
  }

  mutable std::atomic<T*> at_hand_ = nullptr;  ///< Spares a lone thread the lock.
  mutable std::mutex mutex_;
  mutable std::vector<T*> spare_;
  mutable std::vector<std::unique_ptr<T>> all_;
};

}  // namespace ravine::formula
