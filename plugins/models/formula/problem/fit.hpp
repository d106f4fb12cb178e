// Reads the goal `fit`.
#pragma once

#include <vector>

#include "engine/row_evaluator.hpp"
#include "problem/constraints.hpp"
#include "problem/data.hpp"
#include "problem/reader.hpp"

namespace ravine::formula {

/// Made before the definitions are read, since a `let` may use the columns.
class FitReader {
 public:
  FitReader(Reader& reader, std::size_t n);

  /// After it, an unknown name is no longer taken for a column.
  Fit read();
  /// A constraint holds once, not in each row.
  void refuse_columns_in(const std::vector<Row>& constraints);

 private:
  void check_weights(Term term, bool is_sigma, const Fit& fit);

  Reader& reader_;
  std::size_t n_;
  Reader::Keys keys_;
  Data data_;
};

}  // namespace ravine::formula
