#include "problem/fit.hpp"

#include <ravine/text.hpp>

#include "language/unicode.hpp"
#include "problem/loss.hpp"

namespace ravine::formula {

FitReader::FitReader(Reader& reader, std::size_t n)
    : reader_(reader),
      n_(n),
      keys_(reader, reader.setup.problem()["fit"], "`fit`",
            {"data", "formula", "weights", "sigma", "loss", "columns", "separator", "decimal",
             "encoding"}),
      data_(reader, keys_, n) {
  const Node key = Reader::Keys::key_in(reader.setup.problem(), "fit");
  if (!keys_.has("data")) reader.complain(key, "`fit` needs `data`: the path of a table");
  if (!keys_.has("formula"))
    reader.complain(key, "`fit` needs a `formula`, such as `y == a*x + b`");
  if (keys_["weights"] && keys_["sigma"]) {
    reader.complain(keys_["sigma"], "give `weights` or `sigma`, not both: a weight is 1/sigma^2");
  }
}

Fit FitReader::read() {
  Graph& graph = reader_.graph;
  Fit fit;
  Syntax formula;
  reader_.attempt([&] {
    formula = reader_.read(keys_["formula"]);
    fit.residual = unroll_equation(reader_, formula);
    fit.left = reader_.term(formula.operands[0]);
    fit.right = reader_.term(formula.operands[1]);
  });

  const bool is_sigma = static_cast<bool>(keys_["sigma"]);
  const Node weights = keys_[is_sigma ? "sigma" : "weights"];
  Term weight = 1;
  if (weights) reader_.attempt([&] { weight = reader_.term(reader_.read(weights)); });
  fit.residual = is_sigma ? graph.divide(fit.residual, weight)
                          : graph.multiply(fit.residual, graph.apply(Op::sqrt, weight));
  reader_.fallback = [](const Syntax&) { return nullptr; };
  if (const Node loss = keys_["loss"]) {
    reader_.attempt([&] { fit.residual = apply_loss(reader_, loss, fit.residual); });
  }

  reader_.attempt([&] {
    if (data_.load(formula, fit) && weights) check_weights(weight, is_sigma, fit);
  });
  return fit;
}

void FitReader::check_weights(Term term, bool is_sigma, const Fit& fit) {
  const Graph& graph = reader_.graph;
  const std::vector<bool> needed = graph.needed_for({&term, 1});
  for (std::size_t id = 0; id < graph.size(); ++id) {
    if (needed[id] && graph[id].op == Op::input && graph[id].a < n_) return;  // The run will show.
  }
  const Vector values = tabulate(graph, term, Vector(n_), fit);
  for (std::size_t row = 0; row < values.size(); ++row) {
    const double value = values[row];
    if (std::isfinite(value) && (is_sigma ? value > 0 : value >= 0)) continue;
    const std::string message = is_sigma ? "`sigma` must be finite and above 0, but is "
                                         : "`weights` must be finite and not negative, but is ";
    if (term.known()) keys_[is_sigma ? "sigma" : "weights"].reject(message + show(value));
    return data_.complain(fit.lines[row], 1, message + show(value) + " in this row");
  }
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
