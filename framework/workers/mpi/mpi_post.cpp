#include <mpi.h>
#include <unistd.h>

#include <climits>
#include <cstdlib>
#include <stdexcept>

#include "workers/mpi/post.hpp"

namespace ravine::host {
namespace {

/// MPI can be started only once in a process, and an embedding program may have done so itself.
struct Membership {
  pid_t process = getpid();
  bool is_ours = false;
  /// Made once: to make another, every rank must be there, even one that has left.
  MPI_Comm ranks = MPI_COMM_NULL;
  bool is_in_run = false;
  std::function<void(int)> last_words;
};

/// MPI_Finalize waits for all ranks, so in the middle of a run it would hang the job.
void leave_job(int code, void* data) {
  const Membership& job = *static_cast<Membership*>(data);
  int has_ended = 0;
  MPI_Finalized(&has_ended);
  if (getpid() != job.process || has_ended != 0) return;
  if (!job.is_in_run) {
    if (job.is_ours) MPI_Finalize();
    return;
  }
  if (job.last_words) job.last_words(code);
  if (job.last_words && job.is_ours) {
    MPI_Finalize();
    std::_Exit(0);
  }
  // A program that uses MPI itself would wait for this rank later on.
  if (job.last_words) sleep(1);  // For rank 0 to note the point in its journal.
  MPI_Abort(MPI_COMM_WORLD, code != 0 ? code : 1);
}

Membership& join_job() {
  static Membership* const job = [] {
    auto* joined = new Membership;  // It is needed at exit, and so never freed.
    int started = 0;
    MPI_Initialized(&started);
    joined->is_ours = started == 0;
    if (joined->is_ours) MPI_Init(nullptr, nullptr);
    MPI_Comm_dup(MPI_COMM_WORLD, &joined->ranks);
    on_exit(leave_job, joined);
    return joined;
  }();
  return *job;
}

class MpiPost final : public Post {
 public:
  MpiPost() : job_(join_job()), ranks_(job_.ranks) {
    MPI_Comm_rank(ranks_, &rank_);
    MPI_Comm_size(ranks_, &size_);
    job_.is_in_run = size_ > 1;
  }
  ~MpiPost() override {
    job_.is_in_run = false;
    job_.last_words = nullptr;
  }

  void before_exit(std::function<void(int)> last_words) override {
    job_.last_words = std::move(last_words);
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }

  void send(int receiver, std::string_view bytes) override {
    if (bytes.size() > INT_MAX)
      throw std::runtime_error("a call of the model is larger than the 2 GB that MPI can send");
    MPI_Send(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, receiver, 0, ranks_);
  }

  bool has_letter() override {
    // The first probe may only make the library look at the network.
    int found = 0;
    for (int probe = 0; probe < 2 && found == 0; ++probe)
      MPI_Iprobe(MPI_ANY_SOURCE, 0, ranks_, &found, &next_);
    return found != 0;
  }

  std::optional<Letter> receive() override {
    if (!has_letter()) return std::nullopt;
    int size = 0;
    MPI_Get_count(&next_, MPI_BYTE, &size);
    Letter letter{next_.MPI_SOURCE, std::string(static_cast<std::size_t>(size), '\0')};
    MPI_Recv(letter.bytes.data(), size, MPI_BYTE, letter.sender, 0, ranks_, MPI_STATUS_IGNORE);
    return letter;
  }

 private:
  Membership& job_;
  MPI_Comm ranks_;
  MPI_Status next_{};
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace
}  // namespace ravine::host

extern "C" __attribute__((visibility("default"))) ravine::host::Post* ravine_open_post() {
  return new ravine::host::MpiPost();
}
