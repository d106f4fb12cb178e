#include "template.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <ravine/text.hpp>
#include <utility>

namespace ravine::command {
namespace {

using Format = Template::Format;

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  return text.substr(0, text.find_last_not_of(' ') + 1);
}

Format read_format(std::string_view text) {
  Format format;
  const char* at = text.data();
  const char* end = at + text.size();
  at = std::from_chars(at, end, format.width).ptr;
  if (at != end && *at == '.') at = std::from_chars(at + 1, end, format.digits).ptr;
  const bool has_style =
      end - at == 1 && std::string_view("feEgGdD").find(*at) != std::string_view::npos;
  if (!has_style || format.width > 100 || format.digits < 0 || format.digits > 30) {
    throw std::runtime_error(
        "`" + std::string(text) +
        "` is no number format; write a width, digits and one of f e E g G D d, as in 12.5e");
  }
  format.style = *at;
  return format;
}

std::string write_number(double number, const Format& format) {
  std::array<char, 400> room{};
  char* const first = room.data();
  char* const last = first + room.size();
  const char style = format.style;
  // A whole number has no exponent, so that a program can read it as an integer.
  const bool is_whole =
      style == 'd' || (style == 0 && number == std::round(number) && std::abs(number) < 1e15);
  const auto notation = style == 'f'                   ? std::chars_format::fixed
                        : style == 'g' || style == 'G' ? std::chars_format::general
                                                       : std::chars_format::scientific;
  char* const end =
      is_whole
          ? std::to_chars(first, last, std::round(number) + 0.0, std::chars_format::fixed, 0).ptr
      : style == 0 ? std::to_chars(first, last, number).ptr
                   : std::to_chars(first, last, number, notation, format.digits).ptr;
  std::string text(first, end);
  if (style == 'E' || style == 'G' || style == 'D')
    std::replace(text.begin(), text.end(), 'e', style == 'D' ? 'D' : 'E');
  if (format.width == 0) return text;
  // In a fixed-width deck, a longer number would shift every field after it.
  if (text.size() > format.width)
    throw std::runtime_error(text + " does not fit its field of " + std::to_string(format.width) +
                             " characters");
  return std::string(format.width - text.size(), ' ') + text;
}

/// Fields of fixed width touch; others are parted by a space.
void append_number(std::string& text, double number, const Format& format, bool is_first) {
  if (!is_first && format.width == 0) text += ' ';
  text += write_number(number, format);
}

/// `name`, or `name[2]` of a list.
Node find_constant(Node constants, std::string_view name) {
  const std::size_t bracket = name.find('[');
  if (bracket == std::string_view::npos || !name.ends_with(']')) return constants[name];
  const Node list = constants[name.substr(0, bracket)];
  const double position =
      parse_number(name.substr(bracket + 1, name.size() - bracket - 2)).value_or(0);
  const bool is_there =
      list.is_list() && position >= 1 && position <= static_cast<double>(list.size());
  return is_there ? list.item(static_cast<std::size_t>(position) - 1) : Node();
}

void append_constant(std::string& text, Node constant, const Format& format) {
  if (constant.is_number()) return append_number(text, constant.number(), format, text.empty());
  if (constant.is_scalar() && format.style != 0)
    throw std::runtime_error("this constant is no plain number, so it cannot have a format");
  if (constant.is_scalar()) text += (text.empty() ? "" : " ") + std::string(constant.text());
  for (std::size_t i = 0; i < constant.size(); ++i) append_constant(text, constant.item(i), format);
}

}  // namespace

Names::Names(const Setup& setup) : constants(setup.problem()["constants"]) {
  std::size_t position = 0;
  for (const Variable& variable : setup.variables()) {
    variables[variable.name] = {position, 1};
    if (const std::size_t bracket = variable.name.find('['); bracket != std::string::npos) {
      ++variables.try_emplace(variable.name.substr(0, bracket), position, 0).first->second.second;
    }
    ++position;
  }
}

Template::Template(std::string_view text, Names& names) {
  std::size_t from = 0;
  for (std::size_t open = 0; (open = text.find("{{", from)) != std::string_view::npos;) {
    // In "{{{x}}}" the outer braces are the text's own.
    while (text.substr(open + 1).starts_with("{{")) ++open;
    const std::size_t close = text.find("}}", open);
    if (close == std::string_view::npos)
      throw TemplateError{open, "this {{ has no }}; write {{}} for two plain braces"};
    tail_ += text.substr(from, open - from);
    try {
      add_field(text.substr(open + 2, close - open - 2), names);
    } catch (const std::runtime_error& error) {
      throw TemplateError{open, error.what()};
    }
    from = close + 2;
  }
  tail_ += text.substr(from);
}

void Template::add_field(std::string_view inside, Names& names) {
  if (inside.empty()) return void(tail_ += "{{");
  const std::size_t colon = inside.find(':');
  const std::string_view name = trimmed(inside.substr(0, colon));
  const Format format =
      colon != std::string_view::npos ? read_format(trimmed(inside.substr(colon + 1))) : Format();

  if (const auto found = names.variables.find(name); found != names.variables.end()) {
    fields_.push_back(
        {std::exchange(tail_, {}), found->second.first, found->second.second, format});
    names.uses_variables = true;
  } else if (const Node constant = find_constant(names.constants, name)) {
    std::string text;
    append_constant(text, constant, format);
    tail_ += names.used_constants[std::string(inside)] = text;
  } else if (const std::optional<Places> places = names.lets->find(name)) {
    fields_.push_back({std::exchange(tail_, {}), places->first, places->second, format});
    names.uses_variables = true;
  } else {
    std::vector<std::string> known = names.lets->names();
    for (const auto& variable : names.variables) known.push_back(variable.first);
    for (std::size_t i = 0; names.constants.is_map() && i < names.constants.size(); ++i)
      known.emplace_back(names.constants.key(i).text());
    throw std::runtime_error("`" + std::string(name.substr(0, 80)) +
                             "` is neither a variable nor a constant nor a `let`" +
                             did_you_mean(name, known));
  }
}

std::string Template::fill(std::span<const double> x) const {
  std::string text;
  for (const Field& field : fields_) {
    text += field.before;
    for (std::size_t i = 0; i < field.count; ++i)
      append_number(text, x[field.first + i], field.format, i == 0);
  }
  return text + tail_;
}

}  // namespace ravine::command
