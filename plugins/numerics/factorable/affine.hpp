// A linear expression that is built up term by term.
#pragma once

#include <map>

#include "numerics/factorable/factorable.hpp"

namespace ravine {

/// A constant plus multiples of numbered items, such as factors or the columns of a program.
struct Affine {
  Affine(double number = 0) : constant(number) {}
  explicit Affine(const Factor& sum) : constant(sum.constant) {
    for (std::size_t k = 0; k < sum.operands.size(); ++k) terms[sum.operands[k]] = sum.weights[k];
  }

  Affine& add(const Affine& other, double weight = 1) {
    constant += weight * other.constant;
    for (const auto& [item, own] : other.terms) {
      if ((terms[item] += weight * own) == 0) terms.erase(item);
    }
    return *this;
  }
  Affine times(double weight) const { return Affine().add(*this, weight); }

  double at(std::span<const double> items) const {
    double value = constant;
    for (const auto& [item, weight] : terms) value += weight * items[item];
    return value;
  }

  Factor sum() const {
    Factor made{Factor::Kind::sum, constant};
    for (const auto& [item, weight] : terms) {
      made.operands.push_back(item);
      made.weights.push_back(weight);
    }
    return made;
  }

  double constant;
  std::map<std::size_t, double> terms;  ///< No weight is 0.
};

inline Affine affine_of(std::size_t item) {
  Affine a;
  a.terms[item] = 1;
  return a;
}

inline Affine operator+(Affine a, const Affine& b) { return std::move(a.add(b)); }
inline Affine operator-(Affine a, const Affine& b) { return std::move(a.add(b, -1)); }
inline Affine operator*(double weight, const Affine& a) { return a.times(weight); }

}  // namespace ravine
