#include "workers/cluster.hpp"

#include <algorithm>
#include <ravine/input_error.hpp>
#include <thread>

#include "evaluation/wire.hpp"
#include "registry/library.hpp"

namespace ravine::host {
namespace {

using Clock = std::chrono::steady_clock;

// Letters too short to be a question.
constexpr std::string_view give_up = "stop";
constexpr std::string_view leave = "leave";

/// MPI's own waits spin. This one sleeps, for a hundredth of the time it has waited so far.
std::optional<Post::Letter> await(Post& post, Clock::time_point since, Clock::time_point until) {
  using std::chrono::microseconds;
  for (;;) {
    if (std::optional<Post::Letter> letter = post.receive()) return letter;
    const Clock::time_point now = Clock::now();
    if (now >= until) return std::nullopt;
    std::this_thread::sleep_for(
        std::clamp<Clock::duration>((now - since) / 100, microseconds(20), microseconds(20'000)));
  }
}

class RankPool final : public WorkerPool {
 public:
  RankPool(Post& post, const ravine_problem& model, std::atomic<bool>& cancelled)
      : post_(post),
        layout_(model),
        cancelled_(cancelled),
        calls_(static_cast<std::size_t>(post.size() - 1)) {}

  std::size_t size() const override { return calls_.size(); }

  void start(std::size_t worker, const ravine_batch& call) override {
    post_.send(rank_of(worker), write_question(call, layout_));
    calls_[worker] = call;
    last_news_ = Clock::now();
  }

  std::optional<Done> wait(std::chrono::milliseconds patience) override {
    const std::optional<Post::Letter> letter = await(post_, last_news_, Clock::now() + patience);
    if (!letter) return std::nullopt;
    last_news_ = Clock::now();
    const auto worker = static_cast<std::size_t>(letter->sender - 1);
    const ravine_code code = read_reply(letter->bytes, calls_[worker], layout_);
    // A signal for the whole job may reach another rank before it reaches this one.
    if (code == RAVINE_STOP && !has_recalled_) cancelled_ = true;
    return Done{worker, code};
  }

  void recall(std::size_t worker) override {
    has_recalled_ = true;
    post_.send(rank_of(worker), give_up);
  }

 private:
  static int rank_of(std::size_t worker) { return static_cast<int>(worker) + 1; }

  Post& post_;
  Layout layout_;
  std::atomic<bool>& cancelled_;
  std::vector<ravine_batch> calls_;
  Clock::time_point last_news_;
  bool has_recalled_ = false;
};

}  // namespace

Cluster::Cluster() {
  const std::filesystem::path module = installation_folder() / "mpi.so";
  if (!std::filesystem::exists(module)) {
    throw InputError({{"", 0, 0,
                       "`workers: mpi` needs a Ravine that was built with MPI; install Open MPI's "
                       "development package, and build again"}});
  }
  post_.reset(reinterpret_cast<OpenPost*>(load_symbol(module, open_post_symbol))());
}

Cluster::~Cluster() {
  for (int rank = 1; is_steering() && rank < post_->size(); ++rank) post_->send(rank, leave);
}

std::unique_ptr<WorkerPool> Cluster::pool(const ravine_problem& model,
                                          std::atomic<bool>& cancelled) {
  return post_->size() > 1 ? std::make_unique<RankPool>(*post_, model, cancelled) : nullptr;
}

void Cluster::announce(const std::string& run_folder) {
  for (int rank = 1; rank < post_->size(); ++rank) post_->send(rank, run_folder);
}

void Cluster::serve(const ravine_problem& model, ModelServices& services,
                    const std::atomic<bool>& cancelled) {
  const auto next_letter = [this] {
    return await(*post_, Clock::now(), Clock::time_point::max())->bytes;
  };
  services.run_folder = next_letter();
  if (services.run_folder == leave) return;
  // A letter in the middle of a call can only be a recall. MPI is for this thread alone.
  services.stopping = [this, &cancelled, own = std::this_thread::get_id()] {
    return cancelled || (std::this_thread::get_id() == own && post_->has_letter());
  };
  for (std::string letter = next_letter(); letter != leave; letter = next_letter()) {
    if (letter != give_up) post_->send(0, reply_to(letter, model));
  }
  services.stopping = [] { return true; };
}

}  // namespace ravine::host
