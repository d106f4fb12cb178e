#include "numerics/factorable/factorable.hpp"

#include <cassert>

namespace ravine {

double Factor::value_at(double a) const {
  assert(is_univariate());
  return kind == Kind::power ? std::pow(a, constant)
         : kind == Kind::exp ? std::exp(a)
                             : std::log(a);
}

double Factor::slope_at(double a) const {
  assert(is_univariate());
  if (kind == Kind::power) return constant * std::pow(a, constant - 1);
  return kind == Kind::exp ? std::exp(a) : 1 / a;
}

Interval Factor::range(const Box& ranges) const {
  const auto operand = [&](std::size_t k) { return ranges[operands[k]]; };
  switch (kind) {
    case Kind::sum: {
      Interval total = padded({constant, constant});
      for (std::size_t k = 0; k < operands.size(); ++k) total = total + weights[k] * operand(k);
      return intersection({}, total);
    }
    case Kind::product:
      return operand(0) * operand(1);
    case Kind::power:
      return power(operand(0), constant);
    case Kind::exp:
      return exponential_of(operand(0));
    case Kind::log:
      return logarithm_of(operand(0));
    case Kind::max:
      return {std::max(operand(0).lower, operand(1).lower),
              std::max(operand(0).upper, operand(1).upper)};
    default:
      return {};
  }
}

Vector Factorable::values(std::span<const double> x) const {
  Vector all(x.begin(), x.end());
  all.resize(factors.size(), not_a_number);
  for (std::size_t f = variable_count; f < factors.size(); ++f) {
    const Factor& factor = factors[f];
    const auto operand = [&](std::size_t k) { return all[factor.operands[k]]; };
    if (factor.kind == Factor::Kind::sum) {
      all[f] = factor.constant;
      for (std::size_t k = 0; k < factor.operands.size(); ++k)
        all[f] += factor.weights[k] * operand(k);
    } else if (factor.kind == Factor::Kind::product) {
      all[f] = operand(0) * operand(1);
    } else if (factor.kind == Factor::Kind::max && !std::isunordered(operand(0), operand(1))) {
      all[f] = std::max(operand(0), operand(1));
    } else if (factor.is_univariate()) {
      all[f] = factor.value_at(operand(0));
    }
  }
  return all;
}

Box Factorable::ranges(Box box) const {
  box.resize(factors.size());
  for (std::size_t f = variable_count; f < factors.size(); ++f) box[f] = factors[f].range(box);
  return box;
}

std::size_t Factorable::add(Factor factor) {
  factors.push_back(std::move(factor));
  return factors.size() - 1;
}

std::optional<Factorable> factorable_form(const Problem& problem) {
  const auto* offer =
      problem.extension<ravine_factorable>(RAVINE_FACTORABLE, RAVINE_FACTORABLE_REVISION);
  const ravine_factors* raw = offer != nullptr ? offer->factors(offer) : nullptr;
  if (raw == nullptr) return std::nullopt;

  Factorable form{problem.size(), std::vector<Factor>(problem.size()), 0, {}};
  constexpr std::size_t fixed = SIZE_MAX;
  std::vector<std::size_t> place(raw->count, fixed);
  for (std::size_t i = 0; i < problem.size(); ++i) place[problem.origin_index(i)] = i;
  const Vector whole_point = problem.origin_point(Vector(problem.size()));
  for (std::size_t f = 0; f < raw->count; ++f) {
    const ravine_factor& given = raw->factors[f];
    if (given.kind == RAVINE_FACTOR_VARIABLE) {
      if (place[f] == fixed) place[f] = form.add({Factor::Kind::sum, whole_point[f]});
      continue;
    }
    Factor factor{static_cast<Factor::Kind>(given.kind), given.constant};
    const bool is_sum = factor.kind == Factor::Kind::sum;
    for (std::size_t k = 0; k < given.operand_count; ++k) {
      const std::size_t operand = place[given.operands[k]];
      if (is_sum && form.factors[operand].kind == Factor::Kind::sum) {  // A fixed variable.
        factor.constant += given.weights[k] * form.factors[operand].constant;
        continue;
      }
      factor.operands.push_back(operand);
      if (is_sum) factor.weights.push_back(given.weights[k]);
    }
    place[f] = form.add(std::move(factor));
  }
  form.objective = place[raw->objective];
  for (std::size_t j = 0; j < problem.constraint_count(); ++j)
    form.constraints.push_back(place[raw->constraints[j]]);
  return form;
}

Box box_of(const Problem& problem) {
  Box box(problem.size());
  for (std::size_t i = 0; i < box.size(); ++i) box[i] = {problem.lower()[i], problem.upper()[i]};
  return box;
}

}  // namespace ravine
