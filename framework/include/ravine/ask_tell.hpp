// A run turned inside out, for a program that owns its main loop.
#pragma once

#include <memory>
#include <ravine/model.hpp>
#include <span>

#include "ravine/export.hpp"
#include "ravine/result.hpp"
#include "ravine/solver.hpp"

namespace ravine {

/// Runs any pipeline, and hands out the calls that the solver would make of its model. The result
/// is the one that Solver::run gives. The search runs within these functions, on the calling
/// thread, and what Solver::run would throw comes out of them.
class RAVINE_API AskTell {
 public:
  /// Searches up to the first batch. Leave `solver` where it is while this lives.
  explicit AskTell(Solver& solver);
  AskTell(AskTell&&) noexcept;
  AskTell& operator=(AskTell&&) noexcept;
  /// A search that is not finished is wound up.
  ~AskTell();

  /// The points that are wanted now, to answer in any order; none once the search has ended. They
  /// stay the same until `tell`. A point whose values are not filled in fails.
  std::span<const Call> ask() const;
  /// Takes the answers, and searches up to the next batch.
  void tell();
  /// A search that is not finished ends here, as `interrupted`, with the best point so far.
  const Result& result();

 private:
  class Search;
  std::unique_ptr<Search> search_;
};

}  // namespace ravine
