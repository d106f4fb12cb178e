// Scratch objects that keep their memory between calls. One member would not do: a call may be
// suspended, and another begin.
#pragma once

#include <memory>
#include <vector>

namespace ravine::host {

template <class T>
class Pool {
 public:
  class Lease {
   public:
    explicit Lease(Pool& pool) : pool_(pool) {
      if (pool.free_.empty()) {
        item_ = pool.all_.emplace_back(std::make_unique<T>()).get();
        pool.free_.reserve(pool.all_.size());  // So that giving it back cannot throw.
      } else {
        item_ = pool.free_.back();
        pool.free_.pop_back();
      }
    }
    Lease(const Lease&) = delete;
    ~Lease() { pool_.free_.push_back(item_); }

    T& operator*() const { return *item_; }
    T* operator->() const { return item_; }

   private:
    Pool& pool_;
    T* item_;
  };

  Lease lease() { return Lease(*this); }

 private:
  std::vector<std::unique_ptr<T>> all_;
  std::vector<T*> free_;
};

}  // namespace ravine::host
