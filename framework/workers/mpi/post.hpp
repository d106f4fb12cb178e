// Messages between the ranks of a cluster job. MPI stays behind this, in a module of its own: the
// host library then needs no MPI, and the dummy MPI symbols of Ipopt's solver meet no real ones.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace ravine::host {

class Post {
 public:
  struct Letter {
    int sender;
    std::string bytes;
  };

  virtual ~Post() = default;
  virtual int rank() const = 0;
  virtual int size() const = 0;
  virtual void send(int receiver, std::string_view bytes) = 0;
  virtual bool has_letter() = 0;
  /// Never waits.
  virtual std::optional<Letter> receive() = 0;
  /// Says what to do first if the process calls `exit` while this lives. Where the job can do
  /// without this rank, it then waits for the job's end; otherwise it ends the job.
  virtual void before_exit(std::function<void(int code)> last_words) = 0;
};

/// The module's one symbol. Every rank calls it; the caller owns what it returns.
using OpenPost = Post*();
inline constexpr const char* open_post_symbol = "ravine_open_post";

}  // namespace ravine::host
