// Calls and answers as bytes, for another process on a machine of the same kind, or the journal.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "evaluation/batch.hpp"

namespace ravine::host {

/// A bit for each derivative that is asked for: the four Jacobians in order, the Hessian, and then
/// the packed constraint Jacobian, residual Jacobian and Hessian.
std::uint32_t wanted_derivatives(const ravine_batch& call);

/// The points, and what is asked of them.
std::string write_question(const ravine_batch& call, const Layout& layout);
/// The statuses, the values and the derivatives that were asked for.
std::string write_answers(const ravine_batch& call, const Layout& layout);
std::size_t size_of_answers(const ravine_batch& call, const Layout& layout);
/// False, with nothing changed, if the bytes are not of the right length.
bool read_answers(std::string_view bytes, const ravine_batch& call, const Layout& layout);
/// Whether the answers to a call of one point say that it has values, and all are finite.
bool has_good_values(std::string_view answers, const Layout& layout);

/// A worker's side: has the model answer a question, and returns the reply.
std::string reply_to(std::string_view question, const ravine_problem& model);
/// Fills in `call` from a reply, and passes the model's message on to it.
ravine_code read_reply(std::string_view reply, const ravine_batch& call, const Layout& layout);

}  // namespace ravine::host
