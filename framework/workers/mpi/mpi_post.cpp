#include <mpi.h>

#include <climits>
#include <cstdlib>
#include <stdexcept>

#include "workers/mpi/post.hpp"

namespace ravine::host {
namespace {

/// An embedding program may have started MPI itself. It can be started only once.
void start_mpi() {
  int started = 0;
  MPI_Initialized(&started);
  if (started != 0) return;
  MPI_Init(nullptr, nullptr);
  std::atexit([] { MPI_Finalize(); });
}

class MpiPost final : public Post {
 public:
  MpiPost() {
    start_mpi();
    MPI_Comm_dup(MPI_COMM_WORLD, &ranks_);
    MPI_Comm_rank(ranks_, &rank_);
    MPI_Comm_size(ranks_, &size_);
  }
  ~MpiPost() override { MPI_Comm_free(&ranks_); }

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
  MPI_Comm ranks_ = MPI_COMM_NULL;
  MPI_Status next_{};
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace
}  // namespace ravine::host

extern "C" __attribute__((visibility("default"))) ravine::host::Post* ravine_open_post() {
  return new ravine::host::MpiPost();
}
