// The ranks of an MPI job: rank 0 steers, and the others evaluate.
#pragma once

#include <atomic>
#include <memory>

#include "model/open_model.hpp"
#include "workers/mpi/post.hpp"
#include "workers/worker_pool.hpp"

namespace ravine::host {

class Cluster {
 public:
  /// Joins the job. Throws InputError if this Ravine was built without MPI.
  Cluster();
  /// On rank 0, lets the other ranks go.
  ~Cluster();

  bool is_steering() const { return post_->rank() == 0; }
  /// For rank 0. Null if there is no other rank.
  std::unique_ptr<WorkerPool> pool(const ravine_problem& model, std::atomic<bool>& cancelled,
                                   Messages& messages);
  /// For rank 0, before the first call: tells the others where the run is kept.
  void announce(const std::string& run_folder);
  /// For the other ranks: answers rank 0 until it lets go.
  void serve(const ravine_problem& model, ModelServices& services,
             const std::atomic<bool>& cancelled);

 private:
  std::unique_ptr<Post> post_;
};

}  // namespace ravine::host
