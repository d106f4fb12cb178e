#include "problem/constraints.hpp"

#include <algorithm>

#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

std::string on_one_line(std::string_view text) {
  std::string line(trim(text));
  std::replace(line.begin(), line.end(), '\n', ' ');
  return line;
}

void check_form(const Syntax& relation) {
  if (relation.kind == Syntax::Kind::all || relation.kind == Syntax::Kind::any) {
    relation.reject(
        "a constraint cannot hold `and`, `or` or `not`: write each part as a constraint of its "
        "own, or `min(a, b) <= 0` where either may hold");
  }
  if (relation.kind != Syntax::Kind::comparison) {
    relation.reject(std::string("a constraint needs `<=`, `>=` or `==`") +
                    (relation.source.is_number() ? "; if this is the rest of a number with a "
                                                   "decimal comma, write a point"
                                                 : ", as in `x + y <= 1`"));
  }
  const auto& sides = relation.operands;
  for (std::size_t k = 1; k < sides.size(); ++k) {
    const Joint& joint = sides[k].joint;
    const auto reject = [&](const std::string& why) { relation.source.reject(why, joint.offset); };
    if (joint.op == Op::not_equal)
      reject("a constraint cannot use `!=`: write `abs(a - b) >= gap`");
    if (joint.op == Op::less) {
      reject(std::string("an optimum may lie on the limit, so a constraint includes it: write ") +
             (joint.mirrored ? "`>=`" : "`<=`"));
    }
    const Joint& first = sides[1].joint;
    if (k > 2 || (k == 2 && (joint.op == Op::equal || first.op == Op::equal ||
                             joint.mirrored != first.mirrored))) {
      reject("only `a <= f <= b` and `a >= f >= b` may be chained: write two constraints");
    }
  }
}

void add_rows(Reader& reader, const Syntax& relation, const std::string& name,
              std::vector<Row>& rows) {
  const auto add = [&](const char* suffix, Term low, Term high, bool equality) {
    if (!equality && (low.is(-infinity) || high.is(infinity))) return;  // No limit at all.
    const Term excess = reader.graph.subtract(low, high);
    const auto is_void = [](Term side) { return side.known() && !std::isfinite(side.value); };
    if (is_void(low) || is_void(high)) {
      relation.reject("one side of this constraint is never a finite number" +
                      reader.unroller.indices_in_force());
    }
    rows.push_back({{name + suffix, equality}, excess, relation.source});
  };

  constexpr std::int64_t steps_for_a_row = 8;  // Its name takes the memory of several operations.
  reader.unroller.spend(relation, steps_for_a_row);
  std::vector<Term> sides;
  for (const Syntax& side : relation.operands) sides.push_back(reader.unroller.unroll(side));
  const Joint& joint = relation.operands[1].joint;
  if (joint.mirrored) std::reverse(sides.begin(), sides.end());
  if (sides.size() == 2) return add("", sides[0], sides[1], joint.op == Op::equal);
  add(" (lower)", sides[0], sides[1], false);
  add(" (upper)", sides[1], sides[2], false);
}

}  // namespace

Heading read_label(Reader& reader, Node key) {
  if (!key) return {};
  const std::string_view text = key.text();
  const std::size_t bracket = text.find('[');
  const bool indexed =
      text.find('=', bracket) != text.npos || text.find("..", bracket) != text.npos;
  if (!indexed) return {on_one_line(text)};
  Heading heading = parse_heading(key);
  reader.bind(heading);
  return heading;
}

std::vector<Row> read_constraints(Reader& reader) {
  std::vector<Row> rows;
  for (const Entry& entry : reader.labelled_entries(reader.setup.problem()["subject_to"])) {
    reader.attempt([&] {
      const Heading label = read_label(reader, entry.key);
      const Syntax relation = reader.read(entry.value, label.ranges);
      check_form(relation);
      const std::string name = entry.key ? label.name : on_one_line(entry.value.text());
      reader.for_each(label.ranges, [&](const std::string& indices) {
        add_rows(reader, relation, name + indices, rows);
      });
    });
  }
  return rows;
}

Term unroll_equation(Reader& reader, const Syntax& equation) {
  const auto& sides = equation.operands;
  if (equation.kind != Syntax::Kind::comparison || sides.size() != 2 ||
      sides[1].joint.op != Op::equal) {
    equation.reject("expected an equation with one `==`: `left == right`");
  }
  const Term left = reader.term(sides[0]);
  return reader.graph.subtract(left, reader.term(sides[1]));
}

}  // namespace ravine::formula
