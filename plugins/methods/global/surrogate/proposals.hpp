// Choosing the sites of the next calls.
#pragma once

#include "archive.hpp"
#include "subproblem.hpp"

namespace ravine::surrogate {

/// The subproblem within `radius` of `centre`. A discrete variable can always reach its neighbours.
Subproblem around(const Archive& archive, const ProblemModels& models, View centre, double radius);

/// The best allowed site that a search from `centre`, and from the best of some random sites,
/// finds. Each inequality is left `caution` deviations to spare. With discrete variables the site
/// is new, if any that was tried is.
Vector best_site(const Archive& archive, Subproblem problem, View centre, double caution,
                 Random& random);

/// The site in the whole cube that is likeliest to beat the sample `leader` by a clear amount.
Vector promising_site(const Archive& archive, const ProblemModels& models, std::size_t leader,
                      Random& random);

/// A site within `radius` of `centre` that is far from all others. The radius grows if it must to
/// find a new one. Nothing if there seems to be none left.
std::optional<Vector> vacant_site(const Archive& archive, View centre, double radius,
                                  Random& random);

/// Adds `count` sites to those pending: a Latin hypercube with no two close together.
void spread_sites(Archive& archive, std::size_t count, Random& random);

}  // namespace ravine::surrogate
