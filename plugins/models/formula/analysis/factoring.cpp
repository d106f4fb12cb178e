#include "analysis/factoring.hpp"

#include <mutex>
#include <numbers>
#include <unordered_map>

#include "analysis/factor_builder.hpp"

namespace ravine::formula {
namespace {

/// Walks the graph once. Only the vertices that are not linear in their operands are stored.
class Factoring {
 public:
  Factoring(const Graph& graph, const std::vector<Variable>& variables)
      : graph_(graph), variables_(variables), builder_(variables) {}

  Factorable run(std::span<const Term> roots, bool knows_objective) && {
    const std::vector<bool> needed = graph_.needed_for(roots);
    for (Id id = 0; id < graph_.size(); ++id) {
      const Vertex& v = graph_[id];
      if (needed[id] && !is_leaf(v.op) && !is_linear_step(v)) curved_[id] = translate(v);
    }
    std::vector<std::size_t> rows;
    for (const Term& root : roots)
      rows.push_back(builder_.factor(root.known() ? Affine(root.value) : gather(root.id)));
    const std::size_t objective =
        knows_objective ? rows.back() : builder_.factor(builder_.opaque());
    rows.pop_back();
    return std::move(builder_).finish(objective, rows);
  }

 private:
  bool is_number(Id id) const { return graph_[id].op == Op::constant; }

  bool is_linear_step(const Vertex& v) const {
    return v.op == Op::add || v.op == Op::subtract || v.op == Op::negate ||
           (v.op == Op::multiply && is_number(v.a)) || (v.op == Op::divide && is_number(v.b));
  }

  /// Pushes weights down through the linear steps, the latest vertex first, so that a vertex with
  /// many uses is visited once.
  Affine gather(Id root) const {
    Affine sum;
    std::map<Id, double, std::greater<>> waiting{{root, 1}};
    while (!waiting.empty()) {
      const auto [id, weight] = *waiting.begin();
      waiting.erase(waiting.begin());
      const Vertex& v = graph_[id];
      if (v.op == Op::constant) {
        sum.constant += weight * v.constant();
      } else if (v.op == Op::input) {
        const Variable& variable = variables_[v.a];
        sum.add(variable.lower == variable.upper ? Affine(variable.lower) : affine_of(v.a), weight);
      } else if (!is_linear_step(v)) {
        sum.add(curved_.at(id), weight);
      } else if (v.op == Op::multiply) {
        waiting[v.b] += weight * graph_[v.a].constant();
      } else if (v.op == Op::divide) {
        waiting[v.a] += weight / graph_[v.b].constant();
      } else {
        if (v.op != Op::negate) waiting[v.a] += weight;
        waiting[v.b] += v.op == Op::add ? weight : -weight;
      }
    }
    return sum;
  }

  Affine translate(const Vertex& v) {
    const auto a = [&] { return gather(v.a); };
    const auto b = [&] { return gather(v.b); };
    switch (v.op) {
      case Op::multiply:
        return builder_.product(a(), b());
      case Op::divide:
        return builder_.quotient(a(), b());
      case Op::power:
        return general_power(a(), b());
      case Op::square:
        return builder_.power(a(), 2);
      case Op::sqrt:
      case Op::length:
        return builder_.power(a(), 0.5);
      case Op::exp:
        return builder_.exp(a());
      case Op::hypot:
        return builder_.power(builder_.power(a(), 2).add(builder_.power(b(), 2)), 0.5);
      case Op::expm1:
        return builder_.exp(a()).add(-1);
      case Op::log2:
        return builder_.log(a()).times(std::numbers::log2e);
      case Op::log:
        return builder_.log(a());
      case Op::log10:
        return builder_.log(a()).times(std::numbers::log10e);
      case Op::log1p:
        return builder_.log(a().add(1));
      case Op::cosh:
        return builder_.exp(a()).add(builder_.exp(a().times(-1))).times(0.5);
      case Op::abs:
        return builder_.max(a(), a().times(-1));
      case Op::max:
        return builder_.max(a(), b());
      case Op::min:
        return builder_.max(a().times(-1), b().times(-1)).times(-1);
      default:
        return builder_.opaque();
    }
  }

  Affine general_power(const Affine& base, const Affine& exponent) {
    if (exponent.terms.empty()) return builder_.power(base, exponent.constant);
    if (!base.terms.empty() || base.constant <= 0) return builder_.opaque();
    return builder_.exp(exponent.times(std::log(base.constant)));
  }

  const Graph& graph_;
  const std::vector<Variable>& variables_;
  FactorBuilder builder_;
  std::unordered_map<Id, Affine> curved_;
};

class FactorOffer : public ravine_factorable {
 public:
  /// `roots` are the constraints, and then the objective.
  FactorOffer(const Graph& graph, std::vector<Term> roots, const Shape& shape)
      : ravine_factorable{sizeof(ravine_factorable), answer},
        graph_(graph),
        roots_(std::move(roots)),
        shape_(shape) {}

 private:
  static const ravine_factors* answer(const ravine_factorable* self) noexcept {
    const auto& offer = *static_cast<const FactorOffer*>(self);
    const std::lock_guard lock(offer.mutex_);
    try {
      if (offer.raw_.factors == nullptr) offer.make();
      return &offer.raw_;
    } catch (const std::exception&) {
      return nullptr;  // Out of memory. A stage does without.
    }
  }

  void make() const {
    form_ = Factoring(graph_, shape_.variables).run(roots_, (shape_.flags & RAVINE_FIT) == 0);
    factors_.clear();
    for (const Factor& f : form_.factors) {
      factors_.push_back({static_cast<std::int32_t>(f.kind), f.constant, f.operands.size(),
                          f.operands.data(), f.weights.data()});
    }
    raw_ = {factors_.size(), factors_.data(), form_.objective, form_.constraints.data()};
  }

  const Graph& graph_;
  std::vector<Term> roots_;
  const Shape& shape_;
  mutable std::mutex mutex_;
  mutable Factorable form_;
  mutable std::vector<ravine_factor> factors_;
  mutable ravine_factors raw_{};
};

}  // namespace

void offer_factors(Model& model, const Graph& graph, const Functions& functions) {
  std::vector<Term> roots = functions.constraints;
  roots.push_back(functions.objective);
  const std::shared_ptr<const ravine_factorable> offer =
      std::make_shared<const FactorOffer>(graph, std::move(roots), model.shape());
  model.offer(RAVINE_FACTORABLE, RAVINE_FACTORABLE_REVISION, offer);
}

}  // namespace ravine::formula
