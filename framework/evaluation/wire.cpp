#include "evaluation/wire.hpp"

#include <algorithm>
#include <cmath>
#include <ravine/errors.hpp>

#include "evaluation/messages.hpp"

namespace ravine::host {
namespace {

struct Heading {
  std::uint32_t count;
  std::uint32_t derivatives;
};

template <class T>
void put(std::string& bytes, const T* items, std::size_t count) {
  if (count > 0) bytes.append(reinterpret_cast<const char*>(items), count * sizeof(T));
}

template <class T>
void take(std::string_view& bytes, T* items, std::size_t count) {
  bytes.copy(reinterpret_cast<char*>(items), count * sizeof(T));
  bytes.remove_prefix(count * sizeof(T));
}

/// Calls `visit(array, length)` for each array of answers, in the order in which they are stored.
template <class Visit>
void for_answers(const ravine_batch& call, const Layout& layout, const Visit& visit) {
  visit(call.status, call.count);
  for (std::size_t a = 0; a < answer_fields.size(); ++a) {
    if (double* array = call.*answer_fields[a]) visit(array, call.count * layout.widths[a]);
  }
}

}  // namespace

std::uint32_t wanted_derivatives(const ravine_batch& call) {
  std::uint32_t bits = 0;
  for (std::size_t a = group_count; a < answer_fields.size(); ++a)
    bits |= call.*answer_fields[a] != nullptr ? 1U << (a - group_count) : 0;
  return bits;
}

std::string write_question(const ravine_batch& call, const Layout& layout) {
  const Heading heading{static_cast<std::uint32_t>(call.count), wanted_derivatives(call)};
  std::string bytes;
  put(bytes, &heading, 1);
  put(bytes, call.x, call.count * layout.n);
  if (wants_hessian(call)) put(bytes, call.weights, call.count * layout.weight_count());
  return bytes;
}

std::size_t size_of_answers(const ravine_batch& call, const Layout& layout) {
  std::size_t size = 0;
  for_answers(call, layout,
              [&](auto* array, std::size_t length) { size += length * sizeof *array; });
  return size;
}

std::string write_answers(const ravine_batch& call, const Layout& layout) {
  std::string bytes;
  bytes.reserve(size_of_answers(call, layout));
  for_answers(call, layout, [&](auto* array, std::size_t length) { put(bytes, array, length); });
  return bytes;
}

bool read_answers(std::string_view bytes, const ravine_batch& call, const Layout& layout) {
  if (bytes.size() != size_of_answers(call, layout)) return false;
  for_answers(call, layout, [&](auto* array, std::size_t length) { take(bytes, array, length); });
  return true;
}

bool has_good_values(std::string_view answers, const Layout& layout) {
  std::int32_t status = RAVINE_POINT_FAILED;
  Vector values(layout.value_count());
  if (answers.size() < sizeof status + values.size() * sizeof(double)) return false;
  take(answers, &status, 1);
  take(answers, values.data(), values.size());
  return status == RAVINE_POINT_OK &&
         std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); });
}

std::string reply_to(std::string_view question, const ravine_problem& model) {
  const Layout layout(model);
  Heading heading{};
  take(question, &heading, 1);
  const LastWord why;
  ravine_batch like{};
  like.why = why.sink();
  for (std::size_t a = group_count; a < answer_fields.size(); ++a) {
    if ((heading.derivatives >> (a - group_count) & 1U) != 0) ask_for(like, answer_fields[a]);
  }

  OwnedBatch call(layout, heading.count, like);
  take(question, call.x(0).data(), heading.count * layout.n);
  if (wants_hessian(*call)) take(question, call.weights(), heading.count * layout.weight_count());
  const ravine_code code = model.evaluate(&model, &*call);
  std::string reply;
  put(reply, &code, 1);
  return reply + write_answers(*call, layout) + why.text();
}

ravine_code read_reply(std::string_view reply, const ravine_batch& call, const Layout& layout) {
  ravine_code code = RAVINE_ERROR;
  const std::size_t size = size_of_answers(call, layout);
  if (reply.size() < sizeof code + size) {
    detail::tell(
        call.why,
        "a worker's answer has the wrong length; does it have the same model and run file?");
    return RAVINE_ERROR;
  }
  take(reply, &code, 1);
  read_answers(reply.substr(0, size), call, layout);
  if (reply.size() > size) detail::tell(call.why, std::string(reply.substr(size)).c_str());
  return code;
}

}  // namespace ravine::host
