// Reads the goal `fit`.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "fitting/fits.hpp"
#include "problem/columns.hpp"
#include "problem/constraints.hpp"
#include "problem/loss.hpp"
#include "problem/reader.hpp"

namespace ravine::formula {

/// Made before the definitions are read, since a `let` may use the columns. From then on, a name
/// that is not defined is taken for a column.
class FitReader {
 public:
  FitReader(Reader& reader, std::size_t n);
  FitReader(const FitReader&) = delete;

  /// After it, an unknown name is no longer taken for a column.
  FitSet read();
  /// A constraint holds once, not in each row.
  void refuse_columns_in(const std::vector<Row>& constraints);

 private:
  /// One formula of a table, or the real or the imaginary part of one.
  struct Response {
    Fit fit;
    Node weights{};  ///< Or `sigma`.
    Term weight = 1;
    std::size_t formula = 0;      ///< Its place in its table's list.
    std::vector<bool> columns{};  ///< Those that it needs.
  };

  /// One table, with its formulas.
  struct Part {
    Part(Reader& reader, Node map);
    Part(const Part&) = delete;

    Reader::Keys keys;
    Data data;
    bool is_sigma;
    Loss loss{};
    Term condition = 1;
    std::vector<Syntax> formulas{};
    std::vector<Response> responses{};
  };

  const Symbol* take_for_column(const Syntax& name);
  void read_formulas(Part& part);
  void read_equation(Part& part, Node formula, Node weights);
  void add_response(Part& part, Term left, Term right, std::string formula, Node weights,
                    Term weight);
  Term weighted(const Part& part, const Response& response, Term difference);
  std::uint32_t read_kind_of_errors();
  void assign_columns();
  void load(Part& part, FitSet& set);
  void check_weights(const Part& part, const Response& response);
  double constant_objective(const Part& part, const Response& response);

  Reader& reader_;
  std::size_t n_;
  Columns columns_;
  std::deque<Part> parts_;
};

}  // namespace ravine::formula
