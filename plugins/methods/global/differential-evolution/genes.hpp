// Points as differential evolution sees them: a real gene for each variable.
//
// An integer's gene is rounded, and a catalogue's gene is a place in the catalogue, so that uneven
// gaps favour no value. Both reach half a unit past the ends, which so get their fair share.
#pragma once

#include <span>
#include <vector>

#include "numerics/sampling/lattice.hpp"
#include "numerics/sampling/sampler.hpp"

namespace ravine {

class Genes {
 public:
  explicit Genes(const Stage& stage);

  Vector encode(Vector x) const;
  void decode(View genes, std::span<double> x) const;

  Vector lower;  ///< Of the genes. They may be infinite.
  Vector upper;
  Vector corner;  ///< Of the finite box in which the first genes are drawn.
  Vector width;

 private:
  Lattice lattice_;
};

}  // namespace ravine
