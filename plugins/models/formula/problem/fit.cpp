#include "problem/fit.hpp"

#include <algorithm>
#include <cmath>
#include <ravine/text.hpp>

#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

void add_marks(std::vector<bool>& marks, const std::vector<bool>& more) {
  for (std::size_t k = 0; k < marks.size(); ++k) marks[k] = marks[k] || more[k];
}

/// The constant that fits best: the weighted mean, or under a robust loss nearly so, the median.
double centre_of(Vector values, const Vector& factors, bool is_robust) {
  if (is_robust) {
    const auto middle = values.begin() + std::ssize(values) / 2;
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
  }
  double sum = 0;
  double weight = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    sum += factors[row] * factors[row] * values[row];
    weight += factors[row] * factors[row];
  }
  return sum / weight;
}

}  // namespace

FitReader::Part::Part(Reader& reader, Node map)
    : keys(reader, map, "`fit`", table_keys({"formula", "weights", "sigma", "errors", "loss"})),
      data(reader, keys["data"], &keys),
      is_sigma(static_cast<bool>(keys["sigma"])) {}

FitReader::FitReader(Reader& reader, std::size_t n) : reader_(reader), n_(n), columns_(reader, n) {
  const Node fit = reader.setup.problem()["fit"];
  if (fit.is_list() && fit.size() == 0) fit.reject("expected at least one table");
  for (std::size_t k = 0; k < (fit.is_list() ? fit.size() : 1); ++k) {
    const Reader::Keys& keys = parts_.emplace_back(reader, fit.is_list() ? fit.item(k) : fit).keys;
    const Node place =
        fit.is_list() ? fit.item(k) : Reader::Keys::key_in(reader.setup.problem(), "fit");
    if (!keys.has("data")) reader.complain(place, "`fit` needs `data`: the path of a table");
    if (!keys.has("formula")) {
      reader.complain(place, "`fit` needs a `formula`, such as `y == a*x + b`");
    }
    if (keys["weights"] && keys["sigma"]) {
      reader.complain(keys["sigma"], "give `weights` or `sigma`, not both: a weight is 1/sigma^2");
    }
  }
  reader.fallback = [this](const Syntax& name) { return take_for_column(name); };
}

const Symbol* FitReader::take_for_column(const Syntax& name) {
  bool may_be_heading = false;
  for (const Part& part : parts_) {
    if (const ColumnUse* use = part.data.declared(name.name)) return columns_.add(*use);
    may_be_heading = may_be_heading || !part.data.names_all_columns();
  }
  if (!may_be_heading || !name.operands.empty()) return nullptr;
  return columns_.add({name.name, name.source, name.offset});
}

FitSet FitReader::read() {
  for (Part& part : parts_) read_formulas(part);
  reader_.fallback = [](const Syntax&) { return nullptr; };
  FitSet set;
  set.statistics.flags = read_kind_of_errors();
  assign_columns();
  for (Part& part : parts_) reader_.attempt([&] { load(part, set); });
  set.statistics.response_count = set.responses.size();
  return set;
}

void FitReader::read_formulas(Part& part) {
  const Reader::Keys& keys = part.keys;
  if (const Node loss = keys["loss"])
    reader_.attempt([&] { part.loss = read_loss(reader_, loss); });
  const Node formula = keys["formula"];
  const Node weights = keys[part.is_sigma ? "sigma" : "weights"];
  const std::vector<Entry> formulas =
      formula.is_list() ? reader_.entries(formula) : std::vector<Entry>{{Node(), formula}};
  if (formulas.empty()) reader_.complain(formula, "expected at least one formula");
  const bool one_each = weights.is_list() && weights.size() == formulas.size();
  if (weights.is_list() && !one_each) {
    reader_.complain(weights, "this list has " + std::to_string(weights.size()) +
                                  " items, but `formula` has " + std::to_string(formulas.size()));
  }
  for (std::size_t k = 0; k < formulas.size(); ++k) {
    read_equation(part, formulas[k].value,
                  one_each            ? weights.item(k)
                  : weights.is_list() ? Node()
                                      : weights);
  }
  if (const Node where = keys["where"]) {
    reader_.attempt([&] { part.condition = columns_.read_condition(where); });
  }
}

void FitReader::read_equation(Part& part, Node formula, Node weights) {
  Syntax& syntax = part.formulas.emplace_back();
  Complex left;
  Complex right;
  bool is_complex = false;
  const bool is_read = reader_.attempt([&] {
    syntax = reader_.read(formula);
    const std::vector<Syntax>& sides = syntax.operands;
    is_complex = syntax.kind == Syntax::Kind::comparison && sides.size() == 2 &&
                 sides[1].joint.op == Op::equal && (sides[0].is_complex || sides[1].is_complex);
    if (!is_complex) unroll_equation(reader_, syntax);  // It refuses all that is no equation.
    left = reader_.unroller.unroll_complex(sides[0]);
    right = reader_.unroller.unroll_complex(sides[1]);
  });
  Term weight = 1;
  if (weights) reader_.attempt([&] { weight = reader_.term(reader_.read(weights)); });
  const std::string text(is_read ? formula.text() : "");
  add_response(part, left.re, right.re, is_complex ? text + ", real part" : text, weights, weight);
  if (is_complex) add_response(part, left.im, right.im, text + ", imaginary part", weights, weight);
}

void FitReader::add_response(Part& part, Term left, Term right, std::string formula, Node weights,
                             Term weight) {
  Response& response =
      part.responses.emplace_back(Response{{}, weights, weight, part.formulas.size() - 1});
  Fit& fit = response.fit;
  const bool is_mirrored = columns_.has_variables(left) && !columns_.has_variables(right);
  fit.observed = is_mirrored ? right : left;
  fit.fitted = is_mirrored ? left : right;
  fit.difference = reader_.graph.subtract(left, right);
  fit.weighted = weighted(part, response, fit.difference);
  fit.residual = part.loss.apply(reader_.graph, fit.weighted);
  fit.formula = std::move(formula);
}

Term FitReader::weighted(const Part& part, const Response& response, Term difference) {
  Graph& graph = reader_.graph;
  return part.is_sigma ? graph.divide(difference, response.weight)
                       : graph.multiply(difference, graph.apply(Op::sqrt, response.weight));
}

/// The tables share one sum of squares, so they share its meaning too.
std::uint32_t FitReader::read_kind_of_errors() {
  std::uint32_t flags = RAVINE_FIT_SIGMA;
  Node absolute;
  for (const Part& part : parts_) {
    if (!part.loss.is_plain()) flags |= RAVINE_FIT_LOSS;
    if (!part.is_sigma) flags &= ~std::uint32_t{RAVINE_FIT_SIGMA};
    if (part.keys.choice("errors", {"relative", "absolute"}) == 1U) absolute = part.keys["errors"];
  }
  if (!absolute) return flags;
  for (const Part& part : parts_) {
    const Node own = part.keys["errors"];
    if (own.is_scalar() && own.text() == "relative") {
      reader_.complain(own, "another table has `errors: absolute`, and all must agree");
    } else if (!part.keys.has("sigma") && !part.keys.has("weights")) {
      reader_.complain(
          absolute,
          "`errors: absolute` needs each table's `sigma`: the standard deviation of its rows");
      break;
    }
  }
  return flags | RAVINE_FIT_SIGMA | RAVINE_FIT_ABSOLUTE;
}

/// A name that no formula needs, as in an idle `let`, is still either a column or a mistake. It is
/// asked of the first table.
void FitReader::assign_columns() {
  std::vector<bool> idle(columns_.uses().size());
  for (Part& part : parts_) {
    for (Response& response : part.responses) {
      const Fit& fit = response.fit;
      response.columns = columns_.needed_for(
          std::vector{fit.residual, fit.observed, fit.fitted, response.weight, part.condition});
      columns_.mark_named(part.formulas[response.formula], response.columns);
      add_marks(idle, response.columns);
    }
  }
  idle.flip();
  for (Response& response : parts_[0].responses) add_marks(response.columns, idle);
}

void FitReader::load(Part& part, FitSet& set) {
  const std::vector<ColumnUse>& all = columns_.uses();
  std::vector<bool> wanted(all.size());
  for (const Response& response : part.responses) add_marks(wanted, response.columns);
  std::vector<ColumnUse> uses;
  for (std::size_t k = 0; k < all.size(); ++k) {
    if (wanted[k]) uses.push_back(all[k]);
  }
  std::optional<Table> table = part.data.load(std::move(uses), part.formulas);
  if (!table) return;
  std::vector<Vector> read = std::exchange(table->columns, std::vector<Vector>(all.size()));
  for (std::size_t k = 0, next = 0; k < all.size(); ++k) {
    if (wanted[k]) table->columns[k] = std::move(read[next++]);
  }
  if (const Node where = part.keys["where"]) columns_.select_rows(where, part.condition, *table);

  // A row that lacks one response's number still serves the others.
  const bool is_alone = part.responses.size() == 1;
  for (Response& response : part.responses) {
    Fit& fit = response.fit;
    Table own;
    own.lines = table->lines;
    own.columns.resize(all.size());
    for (std::size_t k = 0; k < all.size(); ++k) {
      if (response.columns[k])
        own.columns[k] = is_alone ? std::move(table->columns[k]) : table->columns[k];
      fit.names.push_back(all[k].name);
    }
    part.data.drop_incomplete_rows(own, is_alone ? "" : " for " + quote(fit.formula));
    fit.columns = std::move(own.columns);
    fit.lines = std::move(own.lines);
    if (parts_.size() > 1) fit.file = part.data.name();
    if (response.weights) check_weights(part, response);
    if (!reader_.has_faults())
      set.statistics.constant_objective += constant_objective(part, response);
    fit.first = set.rows();
    set.responses.push_back(std::move(fit));
  }
}

void FitReader::check_weights(const Part& part, const Response& response) {
  if (columns_.has_variables(response.weight)) return;  // The run will show.
  const Vector values = tabulate(reader_.graph, response.weight, Vector(n_), response.fit);
  for (std::size_t row = 0; row < values.size(); ++row) {
    const double value = values[row];
    if (std::isfinite(value) && (part.is_sigma ? value > 0 : value >= 0)) continue;
    const std::string message = part.is_sigma
                                    ? "`sigma` must be finite and above 0, but is "
                                    : "`weights` must be finite and not negative, but is ";
    if (response.weight.known()) response.weights.reject(message + show(value));
    return part.data.complain(response.fit.lines[row], 1, message + show(value) + " in this row");
  }
}

double FitReader::constant_objective(const Part& part, const Response& response) {
  const Fit& fit = response.fit;
  if (fit.observed.known() || columns_.has_variables(fit.observed) ||
      columns_.has_variables(response.weight)) {
    return not_a_number;
  }
  Graph& graph = reader_.graph;
  const auto in_rows = [&](Term term) { return tabulate(graph, term, Vector(n_), fit); };
  const Vector observed = in_rows(fit.observed);
  if (std::ranges::min(observed) == std::ranges::max(observed)) return 0;
  const double centre =
      centre_of(observed, in_rows(weighted(part, response, 1)), !part.loss.is_plain());
  const Term miss = weighted(part, response, graph.subtract(fit.observed, centre));
  double sum = 0;
  for (const double residual : in_rows(part.loss.apply(graph, miss))) sum += residual * residual;
  return sum;
}

void FitReader::refuse_columns_in(const std::vector<Row>& constraints) {
  const std::vector<bool> by_row = reader_.graph.dependent_on(n_);
  const ravine_node* told = nullptr;
  for (const Row& row : constraints) {
    if (row.term.known() || !by_row[row.term.id] || row.source.raw() == told) continue;
    told = row.source.raw();
    reader_.complain(row.source,
                     "a constraint cannot use the data's columns, which differ from row to row");
  }
}

}  // namespace ravine::formula
