// The linear problem that encloses the true one: a column for each factor, held by tangents where
// its function curves away, and else by secants or McCormick's planes, piece by piece.
#pragma once

#include "linear_model.hpp"
#include "outline.hpp"

namespace ravine::branching {

class Envelope {
 public:
  /// It has no objective, and none of the problem's own rows. Its first columns are the variables.
  Envelope(const Formulation& formulation, const Outline& outline, const Box& ranges);

  /// A factor, in the columns.
  const Affine& operator[](std::size_t f) const { return lifted_[f]; }
  /// Every factor's value at a solution.
  Vector factors_at(const Vector& columns) const;

  LinearModel linear;

 private:
  /// A factor's range cut at its breakpoints. The factor fills the pieces one after another.
  struct Pieces {
    Vector ends;
    std::vector<Affine> filled;  ///< Each from 0 to 1.
  };

  bool lift_as_multiple(std::size_t f);
  void add_column(std::size_t f);
  void enclose_univariate(std::size_t f);
  void enclose_cone(std::size_t f);
  void enclose_max(std::size_t f);
  void enclose_product(std::size_t f);
  void add_mccormick(const Affine& product, const Affine& a, Interval of_a, const Affine& b,
                     Interval of_b, const Outline::Part& sides);
  const Pieces& pieces_of(std::size_t f);

  const Problem& problem_;
  const Factorable& form_;
  const Outline& outline_;
  Box ranges_;
  std::vector<Affine> lifted_;
  std::map<std::size_t, Pieces> pieces_;
};

}  // namespace ravine::branching
