// Robust losses, as transforms of a residual.
#pragma once

#include "problem/reader.hpp"

namespace ravine::formula {

struct Loss {
  Term (*root)(Graph& graph, Term residual, double scale) = nullptr;
  double scale = 1;

  bool is_plain() const { return root == nullptr; }
  /// What has the residual's sign, and its loss for a square. So any method for least squares
  /// minimises the loss.
  Term apply(Graph& graph, Term residual) const {
    return is_plain() ? residual : root(graph, residual, scale);
  }
};

/// Reads `huber` or `{huber: {scale: 2}}`.
Loss read_loss(Reader& reader, Node loss);

}  // namespace ravine::formula
