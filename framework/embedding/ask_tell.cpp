#include "ravine/ask_tell.hpp"

#include <algorithm>
#include <stdexcept>

#include "embedding/execute_run.hpp"
#include "evaluation/fiber.hpp"

namespace ravine {

/// Stands where the workers would, and suspends the whole run in place of calling the model.
class AskTell::Search final : host::Evaluator {
 public:
  explicit Search(Solver& solver) : request_(*solver.request_) {
    if (std::exchange(request_.is_asked, true))
      throw std::logic_error("this solver is being asked already");
  }
  Search(const Search&) = delete;
  ~Search() override { wind_up(); }

  std::span<const Call> calls() const { return calls_; }

  void advance() {
    const host::HeldTraps held(request_.callers_mode);
    coroutine_.resume();
    if (escaped_) std::rethrow_exception(escaped_);
  }

  void tell() {
    if (calls_.empty()) throw std::logic_error("nothing was asked: the search has ended");
    advance();
  }

  const Result& result() {
    wind_up();
    if (escaped_) std::rethrow_exception(escaped_);
    return result_;
  }

 private:
  void run() noexcept {
    try {
      host::PreparedRun prepared(request_, true, true);
      model_ = &prepared.problem->model();
      result_ = host::execute_run(prepared, this);
    } catch (...) {
      escaped_ = std::current_exception();
    }
    request_.is_asked = false;
  }

  /// Lets every stage return, so that each frees what it holds.
  void wind_up() {
    if (coroutine_.finished()) return;
    is_abandoned_ = true;
    request_.cancelled = true;
    const host::HeldTraps held(request_.callers_mode);
    coroutine_.resume();
  }

  ravine_code evaluate(std::span<const ravine_batch> batches, host::Receiver& receiver) override {
    for (const ravine_batch& batch : batches) {
      for (std::size_t p = 0; p < batch.count; ++p) {
        const Call& call = calls_.emplace_back(Batch(*model_, batch)[p]);
        blank(call, (batch.flags & RAVINE_VALUES_KNOWN) != 0);
      }
      host::mark_sums_unwritten(*model_, batch);
    }
    if (!calls_.empty() && !is_abandoned_) coroutine_.suspend();
    calls_.clear();
    for (std::size_t b = 0; b < batches.size() && !is_abandoned_; ++b) {
      host::complete_sums(*model_, batches[b]);
      if (!receiver.receive(b, batches[b].count)) return RAVINE_STOP;
    }
    return is_abandoned_ ? RAVINE_STOP : RAVINE_OK;
  }

  /// So that what the program does not fill in is never taken for an answer.
  void blank(const Call& call, bool keep_values) const {
    const auto clear = [](std::initializer_list<std::span<double>> arrays) {
      for (const auto array : arrays) std::fill(array.begin(), array.end(), not_a_number);
    };
    clear({call.gradient, call.constraint_jacobian, call.residual_jacobian, call.output_jacobian,
           call.hessian, call.packed_constraint_jacobian, call.packed_residual_jacobian,
           call.packed_hessian});
    if (keep_values) return;
    clear({call.constraints, call.residuals, call.outputs});
    call.objective = (model_->flags & RAVINE_NO_GOAL) != 0 ? 0 : not_a_number;
  }

  host::Request& request_;
  const ravine_problem* model_ = nullptr;
  std::vector<Call> calls_;
  bool is_abandoned_ = false;
  Result result_;
  std::exception_ptr escaped_;
  host::Coroutine coroutine_{[this] { run(); }};
};

AskTell::AskTell(Solver& solver) {
  {
    const host::HeldTraps held;  // A coroutine keeps the mode in which it was made.
    search_ = std::make_unique<Search>(solver);
  }
  search_->advance();
}
AskTell::AskTell(AskTell&&) noexcept = default;
AskTell& AskTell::operator=(AskTell&&) noexcept = default;
AskTell::~AskTell() = default;

std::span<const Call> AskTell::ask() const { return search_->calls(); }
void AskTell::tell() { search_->tell(); }
const Result& AskTell::result() { return search_->result(); }

}  // namespace ravine
