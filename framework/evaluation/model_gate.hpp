// The gate of the user's model: the one where calls cost something.
#pragma once

#include <optional>

#include "evaluation/cache.hpp"
#include "evaluation/evaluator.hpp"
#include "evaluation/gate.hpp"
#include "evaluation/messages.hpp"

namespace ravine::host {

/// Answers from the cache where it can, charges the budgets, and hands the rest to the evaluator.
class ModelGate final : public Gate {
 public:
  ModelGate(RunState& run, Shape shape, Evaluator& evaluator,
            const ravine_problem* origin = nullptr);

  ravine_code evaluate(const ravine_batch& batch) override;

  Evaluator& evaluator() const { return evaluator_; }
  /// Empty for a noisy model. It may be handed from one gate of a problem to the next.
  std::optional<Cache>& cache() { return cache_; }
  /// Why the last point failed, if the model said.
  std::string last_failure() const { return why_.text(); }

 private:
  /// What one call of `fetch` asks of the model: stretches of the batch's points.
  class Order final : public Receiver {
   public:
    bool receive(std::size_t batch, std::size_t count) override;

    ModelGate* gate = nullptr;
    Scope* scope = nullptr;
    std::vector<ravine_batch> stretches;
    std::vector<std::uint64_t> hashes;  ///< Of the stretches' points, in order.
    /// In the same order, the values that were known. The model need not give them again, and the
    /// cache may have lost them by the time it answers.
    OwnedBatch known;
    std::size_t received = 0;
    std::size_t received_of_stretch = 0;
    std::int64_t unpaid = 0;  ///< Charged in advance, but not yet delivered.
  };

  ravine_code fetch(const ravine_batch& batch) override;
  std::int64_t plan(const ravine_batch& batch, Order& order);
  bool may_call_directly(const Scope& scope) const;
  ravine_code fetch_one_value(const ravine_batch& batch, Scope& scope);
  ravine_code fetch_any(const ravine_batch& batch, Scope& scope);
  ravine_code stop_for(ravine_code code, const Scope& scope);
  void take_from_cache(Scope& scope, const ravine_batch& batch, std::size_t p);
  std::int64_t commit(Scope& scope, const ravine_batch& stretch, std::size_t p, std::uint64_t hash);
  void take_values(Scope& scope, const ravine_batch& batch, std::size_t p, std::uint64_t hash,
                   bool are_good, bool may_store);
  void count_failure(Scope& scope, std::int64_t price);
  void check_model() const;

  Evaluator& evaluator_;
  const ravine_problem* direct_;
  std::optional<Cache> cache_;
  Pool<Order> orders_;
  LastWord why_;
};

}  // namespace ravine::host
