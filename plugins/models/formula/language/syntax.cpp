#include "language/syntax.hpp"

#include <algorithm>

namespace ravine::formula {
namespace {

void collect_names(const Syntax& syntax, std::vector<std::string>& indices,
                   std::vector<Syntax>& names) {
  if (syntax.kind == Syntax::Kind::name &&
      std::ranges::find(indices, syntax.name) == indices.end()) {
    names.push_back({syntax.kind, syntax.source, syntax.offset, syntax.name});
  }
  for (const Syntax& operand : syntax.operands) collect_names(operand, indices, names);
  if (syntax.kind == Syntax::Kind::range) indices.push_back(syntax.name);
  if (syntax.kind == Syntax::Kind::series) indices.pop_back();
}

}  // namespace

std::vector<Syntax> free_names(Node formula, const std::vector<Syntax>& ranges) {
  std::vector<std::string> indices;
  std::vector<Syntax> names;
  for (const Syntax& range : ranges) collect_names(range, indices, names);
  try {
    collect_names(parse_formula(formula), indices, names);
  } catch (const BadInput&) {
    return names;
  }
  return names;
}

}  // namespace ravine::formula
