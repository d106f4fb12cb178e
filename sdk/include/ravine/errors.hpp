// The exceptions of the C++ layer. None of them crosses the C interface.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

#include "plugin.h"

namespace ravine {

/// The host has ended this stage. Let it pass: the host has the best point and the reason.
/// It is no std::exception, so that a handler for errors does not swallow it.
struct Stopped {};

/// Thrown by a model that cannot go on at any point. Other exceptions fail only their point.
class Broken : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A fault in what the user wrote, which the host shows with its file, line and column.
class BadInput : public std::runtime_error {
 public:
  BadInput(const ravine_node* node, const std::string& message, std::size_t bytes_in = 0)
      : std::runtime_error(message), where(node), offset(bytes_in) {}

  const ravine_node* where;
  std::size_t offset;
};

namespace detail {

inline void tell(const ravine_sink* sink, const char* text) {
  if (sink != nullptr) sink->write(sink->self, text);
}

/// The message of the exception that is being handled.
inline const char* current_message() {
  try {
    throw;
  } catch (const std::exception& error) {
    return error.what();
  } catch (...) {
    return "an exception of unknown type";
  }
}

}  // namespace detail
}  // namespace ravine
