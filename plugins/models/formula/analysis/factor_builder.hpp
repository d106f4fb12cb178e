// Makes factors from linear combinations of others, in the shapes that show the most convexity.
#pragma once

#include <map>
#include <ravine/shape.hpp>

#include "numerics/factorable/affine.hpp"

namespace ravine::formula {

/// Equal factors are made once. The terms of an Affine are factors other than sums.
class FactorBuilder {
 public:
  explicit FactorBuilder(const std::vector<Variable>& variables);

  Affine product(const Affine& a, const Affine& b);
  Affine quotient(const Affine& a, const Affine& b);
  Affine power(const Affine& a, double exponent);
  Affine exp(const Affine& a);
  Affine log(const Affine& a);
  Affine max(const Affine& a, const Affine& b);
  Affine opaque();

  /// The factor that `a` is.
  std::size_t factor(const Affine& a);
  /// Keeps only the factors that these depend on.
  Factorable finish(std::size_t objective, const std::vector<std::size_t>& constraints) &&;

 private:
  /// Each base, which is never negative, with its exponent.
  using Monomial = std::map<std::size_t, double>;

  std::size_t intern(Factor made);
  std::size_t plain_factor(const Affine& a);
  Affine product_of_factors(std::size_t a, std::size_t b);
  Affine power_of_factor(std::size_t a, double exponent);
  std::optional<Monomial> monomial(std::size_t f) const;
  std::optional<Affine> simplified(const Monomial& powers);
  bool is_in_variables(const Affine& a) const;
  bool has_product_of_variables(const Affine& a) const;
  Affine multiplied_out(const Affine& a, const Affine& b);
  Affine with_squares_expanded(const Affine& a);
  Affine with_squares_completed(Affine a);
  Interval range(const Affine& a) const;

  Factorable form_;
  Box ranges_;
  std::map<Factor, std::size_t> known_;
  std::map<std::size_t, Monomial> monomials_;
};

}  // namespace ravine::formula
