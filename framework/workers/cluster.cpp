#include "workers/cluster.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <map>
#include <ravine/input_error.hpp>
#include <set>
#include <thread>

#include "evaluation/wire.hpp"
#include "registry/library.hpp"
#include "workers/runtimes.hpp"

namespace ravine::host {
namespace {

using Clock = std::chrono::steady_clock;

// Letters too short to be a question.
constexpr std::string_view give_up = "stop";
constexpr std::string_view leave = "leave";
/// From a rank whose model has called exit, then the code and the place of the point in its call.
/// No reply begins so.
constexpr std::string_view farewell = "exit ";
constexpr std::size_t unknown_place = SIZE_MAX;

/// They stay out of the job's later runs too.
std::set<int>& departed_ranks() {
  static std::set<int> ranks;
  return ranks;
}

std::vector<int> serving_ranks(const Post& post) {
  std::vector<int> ranks;
  for (int rank = 1; rank < post.size(); ++rank) {
    if (!departed_ranks().contains(rank)) ranks.push_back(rank);
  }
  return ranks;
}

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

/// Calls a model point by point and knows where it is, because to find a point that ends its rank
/// by trying again would cost another rank.
struct SteppedModel : ravine_problem {
  explicit SteppedModel(const ravine_problem& inner) : ravine_problem{}, model(inner) {
    std::memcpy(static_cast<ravine_problem*>(this), &inner, std::min(inner.size, sizeof inner));
    size = sizeof inner;
    extension = [](const ravine_problem* stepped, const char* name, std::uint32_t revision) {
      return extension_of(static_cast<const SteppedModel*>(stepped)->model, name, revision);
    };
    evaluate = [](const ravine_problem* stepped, const ravine_batch* batch) {
      return static_cast<const SteppedModel*>(stepped)->step_through(*batch);
    };
  }

  ravine_code step_through(const ravine_batch& batch) const {
    if ((flags & RAVINE_BATCHED) != 0) return model.evaluate(&model, &batch);
    const Layout layout(model);
    for (place = 0; place < batch.count; ++place) {
      const ravine_batch point = slice(batch, layout, place, 1);
      if (const ravine_code code = model.evaluate(&model, &point); code != RAVINE_OK) return code;
    }
    place = unknown_place;
    return RAVINE_OK;
  }

  const ravine_problem& model;
  mutable std::size_t place = unknown_place;
};

/// It has a worker for each rank that it began with. Once a rank has left, calls queue for the
/// rest.
class RankPool final : public WorkerPool {
 public:
  RankPool(Post& post, const ravine_problem& model, std::atomic<bool>& cancelled,
           Messages& messages)
      : post_(post),
        layout_(model),
        cancelled_(cancelled),
        messages_(messages),
        idle_ranks_(serving_ranks(post)),
        calls_(idle_ranks_.size()) {}

  std::size_t size() const override { return calls_.size(); }

  void start(std::size_t worker, const ravine_batch& call) override {
    calls_[worker] = call;
    queue_.push_back(worker);
    hand_out();
  }

  std::optional<Done> wait(std::chrono::milliseconds patience) override {
    if (!queue_.empty() && (has_recalled_ || worker_of_rank_.empty())) return drop_queued();
    const std::optional<Post::Letter> letter = await(post_, last_news_, Clock::now() + patience);
    if (!letter) return std::nullopt;
    last_news_ = Clock::now();
    const auto busy = worker_of_rank_.extract(letter->sender);
    if (letter->bytes.starts_with(farewell)) {
      const std::string how = note_departure(*letter);
      if (!busy) return std::nullopt;
      detail::tell(calls_[busy.mapped()].why, ("it " + how).c_str());
      const std::size_t place = std::stoul(letter->bytes.substr(letter->bytes.rfind(' ')));
      return Done{busy.mapped(), RAVINE_OK, true,
                  place != unknown_place ? std::optional(place) : std::nullopt};
    }
    idle_ranks_.push_back(letter->sender);
    const ravine_code code = read_reply(letter->bytes, calls_[busy.mapped()], layout_);
    // A signal for the whole job may reach another rank before it reaches this one.
    if (code == RAVINE_STOP && !has_recalled_) cancelled_ = true;
    if (code == RAVINE_OK && !has_recalled_) hand_out();
    return Done{busy.mapped(), code};
  }

  void recall(std::size_t worker) override {
    has_recalled_ = true;
    for (const auto& [rank, its_worker] : worker_of_rank_) {
      if (its_worker == worker) post_.send(rank, give_up);
    }
  }

 private:
  void hand_out() {
    for (; !queue_.empty() && !idle_ranks_.empty(); queue_.pop_front(), idle_ranks_.pop_back()) {
      post_.send(idle_ranks_.back(), write_question(calls_[queue_.front()], layout_));
      worker_of_rank_[idle_ranks_.back()] = queue_.front();
      last_news_ = Clock::now();
    }
  }

  Done drop_queued() {
    const std::size_t worker = queue_.front();
    queue_.pop_front();
    if (has_recalled_) return {worker, RAVINE_STOP};
    detail::tell(calls_[worker].why,
                 "it has called exit, or STOP, on every rank; let it fail the point instead");
    return {worker, RAVINE_ERROR};
  }

  std::string note_departure(const Post::Letter& letter) {
    departed_ranks().insert(letter.sender);
    std::erase(idle_ranks_, letter.sender);
    std::string how =
        fmt::format("called exit({})", std::stoi(letter.bytes.substr(farewell.size())));
    messages_.warn(
        fmt::format("the model {}; the point has failed, and its rank takes no more", how));
    return how;
  }

  Post& post_;
  Layout layout_;
  std::atomic<bool>& cancelled_;
  Messages& messages_;
  std::vector<int> idle_ranks_;
  std::vector<ravine_batch> calls_;
  std::deque<std::size_t> queue_;
  std::map<int, std::size_t> worker_of_rank_;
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
  if (!is_steering()) return;
  for (const int rank : serving_ranks(*post_)) post_->send(rank, leave);
}

std::unique_ptr<WorkerPool> Cluster::pool(const ravine_problem& model, std::atomic<bool>& cancelled,
                                          Messages& messages) {
  if (serving_ranks(*post_).empty()) return nullptr;
  return std::make_unique<RankPool>(*post_, model, cancelled, messages);
}

void Cluster::announce(const std::string& run_folder) {
  for (const int rank : serving_ranks(*post_)) post_->send(rank, run_folder);
}

void Cluster::serve(const ravine_problem& model, ModelServices& services,
                    const std::atomic<bool>& cancelled) {
  const auto next_letter = [this] {
    return await(*post_, Clock::now(), Clock::time_point::max())->bytes;
  };
  services.run_folder = next_letter();
  if (services.run_folder == leave) return;
  const SteppedModel stepped(model);
  post_->before_exit([this, &stepped](int code) {
    Runtimes runtimes;
    runtimes.flush_fortran_if_free();
    runtimes.flush_all();
    post_->send(0, fmt::format("{}{} {}", farewell, code, stepped.place));
  });
  // A letter in the middle of a call can only be a recall. MPI is for this thread alone.
  services.stopping = [this, &cancelled, own = std::this_thread::get_id()] {
    return cancelled || (std::this_thread::get_id() == own && post_->has_letter());
  };
  for (std::string letter = next_letter(); letter != leave; letter = next_letter()) {
    if (letter != give_up) post_->send(0, reply_to(letter, stepped));
  }
  services.stopping = [] { return true; };
}

}  // namespace ravine::host
