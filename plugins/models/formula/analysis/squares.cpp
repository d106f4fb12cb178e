#include "analysis/squares.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <ravine/point.hpp>

namespace ravine::formula {
namespace {

/// The factorisation is dense.
constexpr std::size_t most_variables_in_a_block = 500;
/// What elimination may leave of an entry that is truly 0, once the diagonal is scaled to 1.
constexpr double elimination_noise = 1e-13;

using Block = std::vector<QuadraticTerm>;

/// The connected components, by union and find.
std::map<std::size_t, Block> blocks_of(const Block& terms) {
  std::map<std::size_t, std::size_t> parent;
  const auto root = [&](std::size_t i) {
    parent.try_emplace(i, i);
    while (parent[i] != i) i = parent[i] = parent[parent[i]];
    return i;
  };
  for (const QuadraticTerm& term : terms) {
    const std::size_t first = root(term.first);
    const std::size_t second = root(term.second);
    parent[second] = first;
  }
  std::map<std::size_t, Block> blocks;
  for (const QuadraticTerm& term : terms) blocks[root(term.first)].push_back(term);
  return blocks;
}

/// Cholesky's method with diagonal pivots, on a matrix whose diagonal is 1. Each square's base is
/// over the matrix's rows. None unless it is positive semidefinite.
std::optional<std::vector<Square>> eliminate(Matrix q) {
  const std::size_t n = q.rows();
  std::vector<Square> squares;
  for (std::size_t step = 0; step < n; ++step) {
    std::size_t p = 0;
    for (std::size_t i = 0; i < n; ++i) p = q(i, i) > q(p, p) ? i : p;
    if (!(q(p, p) > elimination_noise)) break;
    Square& square = squares.emplace_back(Square{q(p, p), {}});
    for (std::size_t i = 0; i < n; ++i) {
      if (std::abs(q(p, i)) > elimination_noise) square.base[i] = q(p, i) / square.weight;
    }
    for (const auto& [i, v] : square.base) {
      for (const auto& [j, w] : square.base) q(i, j) -= square.weight * v * w;
    }
  }
  const auto is_noise = [](double entry) { return std::abs(entry) <= elimination_noise; };
  if (!std::all_of(q.entries().begin(), q.entries().end(), is_noise)) return std::nullopt;
  return squares;
}

std::optional<SumOfSquares> complete_block(const Block& block) {
  std::map<std::size_t, std::size_t> row;
  std::vector<std::size_t> variables;
  Vector sizes;
  double sign = 0;
  for (const QuadraticTerm& term : block) {
    if (term.first != term.second) continue;
    if (sign * term.weight < 0) return std::nullopt;
    sign = std::copysign(1.0, term.weight);
    row[term.first] = variables.size();
    variables.push_back(term.first);
    sizes.push_back(std::sqrt(std::abs(term.weight)));
  }
  if (variables.size() < 2 || variables.size() > most_variables_in_a_block) return std::nullopt;

  SumOfSquares sum;
  Matrix q(variables.size(), variables.size());
  for (const QuadraticTerm& term : block) {
    if (!row.contains(term.first) || !row.contains(term.second)) return std::nullopt;
    const std::size_t i = row[term.first];
    const std::size_t j = row[term.second];
    q(i, j) = q(j, i) = i == j ? 1 : sign * term.weight / (2 * sizes[i] * sizes[j]);
    sum.replaced.push_back(term.label);
  }
  const std::optional<std::vector<Square>> squares = eliminate(std::move(q));
  if (!squares) return std::nullopt;
  for (const Square& scaled : *squares) {
    Square& square = sum.squares.emplace_back(Square{sign * scaled.weight, {}});
    for (const auto& [i, weight] : scaled.base) square.base[variables[i]] = weight * sizes[i];
  }
  return sum;
}

}  // namespace

std::vector<SumOfSquares> complete_squares(const std::vector<QuadraticTerm>& terms) {
  std::vector<SumOfSquares> sums;
  const auto is_product = [](const QuadraticTerm& term) { return term.first != term.second; };
  if (std::none_of(terms.begin(), terms.end(), is_product)) return sums;
  for (const auto& [root, block] : blocks_of(terms)) {
    if (std::optional<SumOfSquares> sum = complete_block(block)) sums.push_back(std::move(*sum));
  }
  return sums;
}

}  // namespace ravine::formula
