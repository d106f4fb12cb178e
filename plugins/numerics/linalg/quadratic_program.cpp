// Goldfarb and Idnani's dual active-set method (Mathematical Programming 27, 1983).
//
// It begins at the unconstrained minimum and enforces one broken constraint after another, letting
// go of those whose multipliers fall to zero on the way. So it needs no feasible start, and the
// active normals N stay independent. It keeps a basis J and a triangle R with
//
//   JᵀHJ = I,   JᵀN = [R; 0],   J = [J₁ J₂].
//
// Departure: x is computed afresh from the factors after each addition. The paper's running sum
// begins at -H⁻¹g, and loses all its digits when H is nearly singular.
#include "numerics/linalg/quadratic_program.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/linalg/decompositions.hpp"

namespace ravine {
namespace {

constexpr double rounding = 16 * epsilon;
/// The sine of the angle to the active normals below which another one depends on them.
constexpr double dependence = 1e-13;

/// sign (aᵀx + b) <= 0. The bounds are numbered after the constraints, one for each variable.
struct Side {
  std::size_t index = 0;
  double sign = 1;
  double multiplier = 0;
};

/// The plane rotation that turns (a, b) into (length, 0).
struct Rotation {
  Rotation(double a, double b) : length(std::hypot(a, b)), cosine(a / length), sine(b / length) {}

  void apply(std::span<double> upper, std::span<double> lower) const {
    for (std::size_t i = 0; i < upper.size(); ++i) {
      const double first = cosine * upper[i] + sine * lower[i];
      lower[i] = cosine * lower[i] - sine * upper[i];
      upper[i] = first;
    }
  }

  double length, cosine, sine;
};

/// A constraint's normal. In a large program, most involve only a few variables.
class Normal {
 public:
  explicit Normal(View entries) : entries_(entries), length_(norm(entries)) {
    for (std::size_t i = 0; i < entries.size(); ++i) {
      if (entries[i] != 0) used_.push_back(i);
    }
  }

  double length() const { return length_; }
  double times(View v) const {
    if (4 * used_.size() > entries_.size()) return dot(entries_, v);
    double sum = 0;
    for (const std::size_t i : used_) sum += entries_[i] * v[i];
    return sum;
  }
  /// Σ|aᵢvᵢ|, which bounds the effect of relative errors on the product.
  double terms(View v) const {
    double sum = 0;
    for (const std::size_t i : used_) sum += std::abs(entries_[i] * v[i]);
    return sum;
  }

 private:
  View entries_;
  double length_;
  std::vector<std::size_t> used_;
};

class DualActiveSet {
 public:
  DualActiveSet(const QuadraticProgram& program, const Matrix& cholesky_factor)
      : program_(program),
        n_(program.gradient.size()),
        m_(program.offsets.size()),
        basis_(identity(n_)),
        triangle_(n_, n_),
        settled_(m_ + n_) {
    for (std::size_t i = 0; i < n_; ++i) {  // Jᵀ = L⁻¹
      poll();
      for (std::size_t k = 0; k < i; ++k) {
        if (cholesky_factor(i, k) == 0) continue;
        add_scaled(basis_.row(i), -cholesky_factor(i, k), basis_.row(k));
      }
      for (double& entry : basis_.row(i)) entry /= cholesky_factor(i, i);
    }
    for (std::size_t j = 0; j < m_; ++j) normals_.emplace_back(program.normals.row(j));
  }

  std::optional<QuadraticSolution> solve() {
    // The method is finite in exact arithmetic. The limit only ends a cycle caused by rounding.
    for (std::size_t round = 0; round < 100 + 20 * (m_ + n_); ++round) {
      poll();
      minimise_on_active_set();
      if (!std::isfinite(max_norm(x_))) break;
      const std::optional<Side> broken = most_broken();
      if (!broken) return is_sound() ? std::optional(solution()) : std::nullopt;
      if (!enforce(*broken)) break;
    }
    return std::nullopt;
  }

 private:
  void poll() const {
    if (program_.poll) program_.poll();
  }

  bool is_equality(std::size_t index) const {
    return index < program_.equality.size() && program_.equality[index];
  }

  double bound(const Side& side) const {
    const Vector& bounds = side.sign > 0 ? program_.upper : program_.lower;
    return bounds.empty() ? side.sign * infinity : bounds[side.index - m_];
  }

  double excess(const Side& side) const {
    if (side.index >= m_) return side.sign * (x_[side.index - m_] - bound(side));
    return side.sign * (normals_[side.index].times(x_) + program_.offsets[side.index]);
  }

  /// The excess that errors in the data and in x can explain.
  double slack(const Side& side) const {
    if (side.index >= m_) return rounding * std::abs(x_[side.index - m_]);
    return program_.tolerance + (program_.precision + rounding) * normals_[side.index].terms(x_);
  }

  /// The side whose plane is farthest from x. Equalities come first, since they never leave.
  std::optional<Side> most_broken() const {
    std::optional<Side> worst;
    std::pair<bool, double> worst_rank{false, 0};
    for (std::size_t index = 0; index < m_ + n_; ++index) {
      if (settled_[index]) continue;
      Side side{index};
      if ((index >= m_ || is_equality(index)) && excess(side) <= 0) side.sign = -1;
      const double amount = excess(side);
      if (amount <= 0) continue;
      const std::pair rank{is_equality(index),
                           index < m_ ? amount / normals_[index].length() : amount};
      if (rank > worst_rank && amount > slack(side)) {
        worst = side;
        worst_rank = rank;
      }
    }
    return worst;
  }

  /// Jᵀa
  Vector coordinates(const Side& side) const {
    Vector column(n_);
    for (std::size_t k = 0; k < n_; ++k) {
      column[k] = side.sign * (side.index < m_ ? normals_[side.index].times(basis_.row(k))
                                               : basis_(k, side.index - m_));
    }
    return column;
  }

  View beyond_diagonal(std::size_t k) const {
    return triangle_.row(k).subspan(k + 1, active_.size() - k - 1);
  }

  /// R⁻¹d₁: the shares of the active normals in the normal with the coordinates d.
  Vector shares_of(View d) const {
    Vector shares = to_vector(d.first(active_.size()));
    for (std::size_t k = shares.size(); k-- > 0;) {
      shares[k] -= dot(beyond_diagonal(k), View(shares).subspan(k + 1));
      shares[k] /= triangle_(k, k);
    }
    return shares;
  }

  /// x = -J₂J₂ᵀg - J₁R⁻ᵀb. The second term is applied twice, to remove the first's rounding.
  void minimise_on_active_set() {
    x_.assign(n_, 0);
    for (std::size_t k = active_.size(); k < n_; ++k) {
      add_scaled(x_, -dot(basis_.row(k), program_.gradient), basis_.row(k));
    }
    Vector moves(active_.size());
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t k = 0; k < moves.size(); ++k) moves[k] = excess(active_[k]);
      for (std::size_t k = 0; k < moves.size(); ++k) {
        moves[k] /= triangle_(k, k);
        add_scaled(std::span(moves).subspan(k + 1), -moves[k], beyond_diagonal(k));
        add_scaled(x_, -moves[k], basis_.row(k));
      }
    }
  }

  /// Whether a side that depends on the active ones is broken only by their errors.
  bool is_redundant(const Side& side, View shares) const {
    double unexplained = excess(side) - slack(side);
    if (side.index >= m_) unexplained -= rounding * max_norm(x_);
    for (std::size_t k = 0; k < shares.size(); ++k) {
      unexplained -= shares[k] * excess(active_[k]) + std::abs(shares[k]) * slack(active_[k]);
    }
    return unexplained <= 0;
  }

  /// Raises the side's multiplier until it holds. False if it contradicts the active ones.
  bool enforce(Side side) {
    for (double remaining = excess(side);;) {
      poll();
      Vector d = coordinates(side);
      const Vector shares = shares_of(d);
      const double freedom = norm(View(d).subspan(active_.size()));
      const bool dependent = freedom <= dependence * norm(d);
      if (dependent && side.multiplier == 0 && is_redundant(side, shares)) {
        settled_[side.index] = true;
        return true;
      }

      double rise = dependent ? infinity : remaining / freedom / freedom;
      std::optional<std::size_t> leaving;
      for (std::size_t k = 0; k < shares.size(); ++k) {
        const bool falls = !is_equality(active_[k].index) && shares[k] > 0;
        if (falls && active_[k].multiplier < rise * shares[k]) {
          rise = std::max(active_[k].multiplier, 0.0) / shares[k];
          leaving = k;
        }
      }
      if (!std::isfinite(rise)) return false;

      for (std::size_t k = 0; k < shares.size(); ++k) active_[k].multiplier -= rise * shares[k];
      side.multiplier += rise;
      if (!leaving) {
        add(side, d);
        return true;
      }
      if (!dependent) remaining -= rise * freedom * freedom;
      drop(*leaving);
    }
  }

  void add(const Side& side, Vector& d) {
    const std::size_t place = active_.size();
    // A Householder reflection of J₂ that leaves the normal a single coordinate there. It pivots on
    // the largest, since the columns of J may differ greatly in length.
    const std::span<double> tail = std::span(d).subspan(place);
    const auto smaller = [](double a, double b) { return std::abs(a) < std::abs(b); };
    const auto pivot = static_cast<std::size_t>(
        std::max_element(tail.begin(), tail.end(), smaller) - tail.begin());
    std::swap(tail[0], tail[pivot]);
    for (std::size_t i = 0; i < n_; ++i) std::swap(basis_(place, i), basis_(place + pivot, i));
    const double length = std::copysign(norm(tail), tail[0]);
    Vector mirror = to_vector(tail) / length;
    mirror[0] += 1;
    Vector image(n_);
    for (std::size_t k = 0; k < mirror.size(); ++k) {
      if (mirror[k] != 0) add_scaled(image, mirror[k], basis_.row(place + k));
    }
    for (std::size_t k = 0; k < mirror.size(); ++k) {
      if (mirror[k] != 0) add_scaled(basis_.row(place + k), -mirror[k] / mirror[0], image);
    }
    d[place] = -length;
    for (std::size_t k = 0; k < n_; ++k) triangle_(k, place) = k <= place ? d[k] : 0;
    active_.push_back(side);
    settled_[side.index] = true;
  }

  void drop(std::size_t place) {
    active_.erase(active_.begin() + static_cast<std::ptrdiff_t>(place));
    const std::size_t count = active_.size();
    for (std::size_t k = 0; k <= count; ++k) {
      for (std::size_t l = place; l < count; ++l) triangle_(k, l) = triangle_(k, l + 1);
    }
    for (std::size_t k = place; k < count; ++k) {
      const Rotation rotation(triangle_(k, k), triangle_(k + 1, k));
      rotation.apply(triangle_.row(k).first(count), triangle_.row(k + 1).first(count));
      rotation.apply(basis_.row(k), basis_.row(k + 1));
    }
    // What was redundant may no longer be.
    settled_.assign(m_ + n_, false);
    for (const Side& side : active_) settled_[side.index] = true;
  }

  /// A contradiction that rounding has disguised shows in a point that breaks its constraints.
  bool is_sound() const {
    for (std::size_t index = 0; index < m_ + n_; ++index) {
      constexpr double slacks = 100;
      constexpr double share_of_reach = 1e-7;
      const double reach = (index < m_ ? normals_[index].length() : 1) * max_norm(x_);
      for (const Side side : {Side{index, 1}, Side{index, -1}}) {
        if (side.sign < 0 && index < m_ && !is_equality(index)) continue;
        // A bound that the active rows imply is met no better than they are, also at x = 0.
        const double allowed = std::max(slack(side), program_.tolerance);
        if (excess(side) > slacks * allowed + share_of_reach * reach) return false;
      }
    }
    return true;
  }

  QuadraticSolution solution() const {
    QuadraticSolution found{x_, Vector(m_), Vector(n_)};
    for (std::size_t i = 0; i < n_; ++i) {
      found.x[i] = std::min(std::max(x_[i], bound({m_ + i, -1})), bound({m_ + i, 1}));
    }
    const Vector balance = shares_of(basis_ * -(program_.hessian * x_ + program_.gradient));
    for (std::size_t k = 0; k < active_.size(); ++k) {
      const Side& side = active_[k];
      const double size = is_equality(side.index) ? balance[k] : std::max(balance[k], 0.0);
      if (side.index < m_) {
        found.multipliers[side.index] = side.sign * size;
      } else {
        found.bound_multipliers[side.index - m_] = side.sign * size;
        found.x[side.index - m_] = bound(side);
      }
    }
    return found;
  }

  const QuadraticProgram& program_;
  std::size_t n_, m_;
  Matrix basis_;     ///< Jᵀ
  Matrix triangle_;  ///< R
  std::vector<Normal> normals_;
  Vector x_;
  std::vector<Side> active_;
  std::vector<bool> settled_;  ///< Active, or implied by those that are.
};

}  // namespace

std::optional<QuadraticSolution> solve(const QuadraticProgram& program) {
  const std::optional<Matrix> factor = cholesky(program.hessian);
  if (!factor) return std::nullopt;
  return DualActiveSet(program, *factor).solve();
}

}  // namespace ravine
