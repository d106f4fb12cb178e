// NumPy's arrays, by the buffer protocol, so that the module does not depend on NumPy's version.
// All of these need the interpreter's lock.
#pragma once

#include <nanobind/nanobind.h>

#include <ravine/point.hpp>
#include <span>

namespace ravine::binding {

namespace nb = nanobind;

/// A copy, which the user's function may keep or change.
nb::object to_array(std::span<const double> numbers);
/// The same, as a matrix.
nb::object to_array(std::span<const double> numbers, std::size_t rows);

/// A view of the doubles in a contiguous array.
class Numbers {
 public:
  explicit Numbers(nb::handle array);
  Numbers(const Numbers&) = delete;
  ~Numbers() { PyBuffer_Release(&view_); }

  std::span<double> span() const {
    return {static_cast<double*>(view_.buf), static_cast<std::size_t>(view_.len) / sizeof(double)};
  }

 private:
  Py_buffer view_{};
};

}  // namespace ravine::binding
