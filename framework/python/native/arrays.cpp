#include "arrays.hpp"

#include <algorithm>
#include <stdexcept>
#include <string_view>

namespace ravine::binding {
namespace {

nb::object filled(nb::handle shape, std::span<const double> numbers) {
  // Not a static that initialises itself: the import may release the lock, and then deadlock.
  static nb::handle empty;
  if (!empty) empty = nb::object(nb::module_::import_("numpy").attr("empty")).release();
  nb::object array = empty(shape);
  std::ranges::copy(numbers, Numbers(array).span().begin());
  return array;
}

}  // namespace

nb::object to_array(std::span<const double> numbers) {
  return filled(nb::int_(numbers.size()), numbers);
}

nb::object to_array(std::span<const double> numbers, std::size_t rows) {
  return filled(nb::make_tuple(rows, rows > 0 ? numbers.size() / rows : 0), numbers);
}

Numbers::Numbers(nb::handle array) {
  if (PyObject_GetBuffer(array.ptr(), &view_, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT) != 0)
    throw nb::python_error();
  if (std::string_view(view_.format) == "d") return;
  PyBuffer_Release(&view_);
  throw std::invalid_argument("expected an array of float64");
}

}  // namespace ravine::binding
