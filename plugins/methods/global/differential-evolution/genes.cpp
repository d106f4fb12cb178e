#include "genes.hpp"

#include <algorithm>

namespace ravine {

Genes::Genes(const Stage& stage)
    : lower(to_vector(stage.problem().lower())),
      upper(to_vector(stage.problem().upper())),
      lattice_(stage.problem()) {
  const SearchBox box(stage);
  for (std::size_t i = 0; i < box.size(); ++i) {
    corner.push_back(box.lower(i));
    width.push_back(box.width(i));
  }
  for (const std::size_t i : lattice_.variables()) {
    lower[i] = lattice_.place(i, lower[i]) - 0.5;
    upper[i] = lattice_.place(i, upper[i]) + 0.5;
    corner[i] = lattice_.place(i, corner[i]) - 0.5;
    width[i] = box.choices(i);
  }
}

Vector Genes::encode(Vector x) const {
  for (const std::size_t i : lattice_.variables()) x[i] = lattice_.place(i, x[i]);
  return x;
}

void Genes::decode(View genes, std::span<double> x) const {
  std::copy(genes.begin(), genes.end(), x.begin());
  for (const std::size_t i : lattice_.variables()) x[i] = lattice_.value(i, genes[i]);
}

}  // namespace ravine
