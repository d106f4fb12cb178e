#include <Eigen/SparseCholesky>
#include <cassert>

#include "numerics/linalg/sparse_storage.hpp"

namespace ravine {
namespace {

/// Orderings and factorisations above these sizes take more than some tens of milliseconds.
constexpr std::size_t most_entries_in_line = 200'000;
constexpr double most_work_in_line = 5e7;

}  // namespace

/// The matrix is stored in the order of elimination, which spares each factorisation a copy.
struct SparseLdlt::State
    : Eigen::SimplicialLDLT<CompressedColumns, Eigen::Upper, Eigen::NaturalOrdering<Eigen::Index>> {
  void analyse(std::size_t n, std::vector<Entry> entries) {
    Permutation inverse;
    Eigen::AMDOrdering<Eigen::Index>()(
        SparseStorage(n, entries).matrix.selfadjointView<Eigen::Lower>(), inverse);
    order = inverse.inverse();
    for (Entry& e : entries) {
      const std::size_t i = place(e.row);
      const std::size_t j = place(e.column);
      e = {std::min(i, j), std::max(i, j), 0};
    }
    storage = SparseStorage(n, entries);
    analyzePattern(storage.matrix);
    factor_entries = m_nonZerosPerCol.cast<double>().sum();
    work = m_nonZerosPerCol.cast<double>().squaredNorm() / 2;
  }

  std::size_t place(std::size_t i) const {
    return static_cast<std::size_t>(order.indices()[to_index(i)]);
  }
  const Eigen::VectorXd& pivots() const { return m_diag; }

  Permutation order;
  SparseStorage storage{0, {}};
  double factor_entries = 0;
  double work = 0;
};

SparseLdlt::SparseLdlt(const Problem& problem, std::size_t n, std::span<const Entry> lower)
    : problem_(problem), state_(std::make_shared<State>()) {
  const auto entries = std::make_shared<std::vector<Entry>>(lower.begin(), lower.end());
  work_on(problem, state_, lower.size() > most_entries_in_line,
          [n, entries](State& state) { state.analyse(n, std::move(*entries)); });
  problem.require_memory(state_->factor_entries * (sizeof(double) + sizeof(Eigen::Index)),
                         "its sparse factors");
}

bool SparseLdlt::factorise(std::span<const Entry> lower, View added_diagonal) {
  SparseStorage& storage = state_->storage;
  assert(lower.size() + static_cast<std::size_t>(storage.matrix.rows()) == storage.slots.size());
  storage.clear();
  for (std::size_t k = 0; k < lower.size(); ++k) storage[k] += lower[k].value;
  for (std::size_t i = 0; i < added_diagonal.size(); ++i) {
    storage[lower.size() + state_->place(i)] += added_diagonal[i];
  }
  work_on(problem_, state_, work() > most_work_in_line,
          [](State& state) { state.factorize(state.storage.matrix); });
  return state_->info() == Eigen::Success && state_->pivots().allFinite();
}

std::size_t SparseLdlt::negative_pivots() const {
  return static_cast<std::size_t>((state_->pivots().array() < 0).count());
}

Vector SparseLdlt::solve(View b) const {
  const Eigen::VectorXd x = state_->solve(state_->order * as_eigen(b));
  return to_vector(state_->order.transpose() * x);
}

Vector SparseLdlt::times(View x) const {
  const Eigen::VectorXd ordered = state_->order * as_eigen(x);
  const Eigen::VectorXd image = state_->storage.matrix.selfadjointView<Eigen::Upper>() * ordered;
  return to_vector(state_->order.transpose() * image);
}

/// With Lᵀz = eₖ, zᵀA z is pivot k. The first negative one is taken, as those after it may be
/// swollen by the lack of pivoting.
Vector SparseLdlt::negative_curvature() const {
  assert(negative_pivots() > 0);
  const Eigen::VectorXd& pivots = state_->pivots();
  const auto first = std::find_if(pivots.begin(), pivots.end(), [](double d) { return d < 0; });
  Eigen::VectorXd z = Eigen::VectorXd::Unit(pivots.size(), first - pivots.begin());
  state_->matrixU().solveInPlace(z);
  return to_vector(state_->order.transpose() * z);
}

double SparseLdlt::work() const { return state_->work; }

}  // namespace ravine
