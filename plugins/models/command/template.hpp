// Text with {{name}} and {{name:format}} fields.
#pragma once

#include <map>
#include <ravine/setup.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "lets.hpp"

namespace ravine::command {

/// What a field may name.
class Names {
 public:
  explicit Names(const Setup& setup);

  /// A variable, one entry of a vector, or a whole vector: its first position and its length.
  std::map<std::string, Places, std::less<>> variables;
  Node constants;
  std::optional<Lets> lets;                           ///< Once the outputs are known.
  std::map<std::string, std::string> used_constants;  ///< Each with the text it became.
  bool uses_variables = false;
};

/// A fault in a template, `offset` bytes into it.
struct TemplateError {
  std::size_t offset;
  std::string message;
};

class Template {
 public:
  /// Throws TemplateError.
  Template(std::string_view text, Names& names);
  /// Text that is taken as it is.
  explicit Template(std::string text) : tail_(std::move(text)) {}

  /// `x` is from Lets::with_values. Throws std::runtime_error if a number does not fit its field.
  std::string fill(std::span<const double> x) const;

  /// As printf has it: width, digits, and one of f e E g G d, or D for Fortran's 1.5D+03.
  struct Format {
    std::size_t width = 0;
    int digits = 6;
    char style = 0;  ///< 0: the shortest text that reads back as the same number.
  };

 private:
  struct Field {
    std::string before;
    std::size_t first;
    std::size_t count;
    Format format;
  };

  void add_field(std::string_view inside, Names& names);

  std::vector<Field> fields_;
  std::string tail_;
};

}  // namespace ravine::command
