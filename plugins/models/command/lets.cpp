#include "lets.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <ravine/text.hpp>

#include "engine/machine.hpp"
#include "language/unicode.hpp"
#include "problem/definitions.hpp"

namespace ravine::command {
namespace {

/// The `a` of `a[i = 1..3]`.
std::string name_before_indices(std::string_view text) {
  return std::string(text.substr(0, text.find_first_of(" [")));
}

std::string text_of(Node node) {
  std::string text(node.is_scalar() ? node.text() : "");
  for (std::size_t i = 0; i < node.size(); ++i)
    text += '(' + (node.is_map() ? text_of(node.key(i)) + ':' : "") + text_of(node.item(i)) + ')';
  return text;
}

bool mentions(std::string_view text, std::string_view name) {
  const auto is_letter_at = [&](std::size_t at) {
    return at < text.size() &&
           (std::isalpha(static_cast<unsigned char>(text[at])) != 0 || text[at] == '_');
  };
  for (std::size_t at = 0; (at = text.find(name, at)) != std::string_view::npos; ++at) {
    if (!is_letter_at(at - 1) && !is_letter_at(at + name.size())) return true;
  }
  return false;
}

/// The item that `indices`, such as "[2][1]" or "[2, 1]", pick.
const formula::Quantity* item_at(const formula::Quantity* whole, std::string_view indices) {
  const std::size_t first = indices.find_first_not_of("[], ");
  if (first == std::string_view::npos) return whole;
  const std::size_t end = std::min(indices.find_first_of("],", first), indices.size());
  const double place = parse_number(indices.substr(first, end - first)).value_or(not_a_number) -
                       static_cast<double>(whole->first_index);
  if (!(place >= 0 && place < static_cast<double>(whole->items.size())))
    throw std::runtime_error("this `let` has no such item");
  return item_at(&whole->items[static_cast<std::size_t>(place)], indices.substr(end));
}

}  // namespace

struct Lets::State {
  /// A run file whose fields name no `let` has its formulas read only by their own model.
  void read_formulas() {
    std::vector<Variable> inputs = setup.variables();
    for (const std::string& output : outputs) inputs.push_back({output});
    reader = std::make_unique<formula::Reader>(setup);
    formula::read_definitions(*reader, inputs);
    if (reader->has_faults()) throw Stopped{};
  }

  void add_terms(const formula::Quantity& quantity, const std::string& name) {
    for (const formula::Quantity& item : quantity.items) add_terms(item, name);
    if (quantity.is_list) return;
    terms.push_back(quantity.term);
    term_names.push_back(name);
  }

  void note_definitions_in(const std::string& text) {
    for (const char* key : {"constants", "let"}) {
      const Node section = setup.problem()[key];
      for (std::size_t i = 0; section.is_map() && i < section.size(); ++i) {
        const std::string heading(section.key(i).text());
        if (definitions.contains(heading) || !mentions(text, name_before_indices(heading)))
          continue;
        note_definitions_in(heading + ' ' + (definitions[heading] = text_of(section.item(i))));
      }
    }
  }

  Setup setup;
  std::vector<std::string> outputs;
  std::size_t variable_count = setup.raw()->variables->variable_count;
  std::unique_ptr<formula::Reader> reader{};
  std::vector<formula::Term> terms{};
  std::vector<std::string> term_names{};
  std::map<std::string, Places, std::less<>> found{};
  std::map<std::string, std::string> definitions{};
  formula::Program program{};
};

Lets::Lets(const Setup& setup, std::vector<std::string> outputs)
    : state_(std::make_unique<State>(State{setup, std::move(outputs)})) {}
Lets::Lets(Lets&&) noexcept = default;
Lets::~Lets() = default;

std::vector<std::string> Lets::names() const {
  const Node section = state_->setup.problem()["let"];
  std::vector<std::string> names;
  for (std::size_t i = 0; section.is_map() && i < section.size(); ++i)
    names.push_back(name_before_indices(section.key(i).text()));
  return names;
}

std::optional<Places> Lets::find(std::string_view field) {
  State& s = *state_;
  if (const auto known = s.found.find(field); known != s.found.end()) return known->second;
  const std::string name = name_before_indices(field);
  if (std::ranges::count(names(), name) == 0) return std::nullopt;
  if (!s.reader) s.read_formulas();
  const formula::Symbol* symbol = s.reader->scope.find(formula::canonical(name));
  if (symbol == nullptr || symbol->is_timed || symbol->is_complex)
    throw std::runtime_error('`' + name + "` is no real number that a field could hold");

  const std::size_t first = s.terms.size();
  s.add_terms(*item_at(&symbol->quantity, field.substr(name.size())), name);
  const std::vector<bool> needs_outputs = s.reader->graph.dependent_on(s.variable_count);
  for (std::size_t k = first; k < s.terms.size(); ++k) {
    if (s.terms[k].known() || !needs_outputs[s.terms[k].id]) continue;
    s.terms.resize(first);
    throw std::runtime_error('`' + name + "` uses the program's outputs, so it cannot be an input");
  }
  s.program = formula::compile(s.reader->graph, s.terms);
  s.note_definitions_in(name);
  if (const Node ode = s.setup.problem()["ode"])
    s.note_definitions_in(s.definitions["ode"] = text_of(ode));
  return s.found[std::string(field)] = {s.variable_count + first, s.terms.size() - first};
}

const std::map<std::string, std::string>& Lets::definitions() const { return state_->definitions; }

Vector Lets::with_values(std::span<const double> x) const {
  Vector numbers(x.begin(), x.end());
  if (state_->terms.empty()) return numbers;
  formula::Machine machine(state_->program);
  machine.run(x.data());
  for (std::size_t k = 0; k < state_->terms.size(); ++k) {
    if (!std::isfinite(numbers.emplace_back(machine.result(k))))
      throw std::runtime_error('`' + state_->term_names[k] + "` has no value here");
  }
  return numbers;
}

}  // namespace ravine::command
