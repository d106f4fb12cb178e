// Shows which factors are convex, by the composition rules of disciplined convex programming.
#pragma once

#include <ravine/structure.hpp>

#include "numerics/factorable/factorable.hpp"

namespace ravine {

/// The form of minus a function.
Form opposite(Form form);

/// A univariate factor's own form, as a function of its operand within that one's range.
Form own_form(const Factor& factor, const Box& ranges);

/// 1 where the factor never falls as its operand `k` rises, -1 where it never rises, and else 0.
int trend(const Factor& factor, std::size_t k, const Box& ranges);

/// Whether the factor is the root of a sum of squares, with no negative weight or constant.
bool is_norm(const Factorable& form, const Factor& factor);

/// Each factor's form as a function of the variables, wherever in `box` it has a value.
std::vector<Form> forms_within(const Factorable& form, const Box& box);

}  // namespace ravine
