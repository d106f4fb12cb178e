#include "ipopt.hpp"

#include <IpIpoptApplication.hpp>
#include <IpSolveStatistics.hpp>
#include <IpTNLP.hpp>
#include <algorithm>
#include <stdexcept>

namespace ravine::bench {
namespace {

using Ipopt::Index;
using Term = HandWritten::Term;

/// Takes a matrix's entries one by one: their places, or their values, as Ipopt asks.
struct Entries {
  void add(int row, int column, double value) {
    if (values != nullptr) values[count] = value;
    if (rows != nullptr) rows[count] = row;
    if (columns != nullptr) columns[count] = column;
    ++count;
  }

  Index* rows = nullptr;
  Index* columns = nullptr;
  double* values = nullptr;
  Index count = 0;
};

class HandWrittenProgram : public Ipopt::TNLP {
 public:
  explicit HandWrittenProgram(const HandWritten& problem) : p_(problem) {}

  bool get_nlp_info(Index& n, Index& m, Index& jacobian_size, Index& hessian_size,
                    IndexStyleEnum& style) override {
    n = static_cast<Index>(p_.starts.size());
    m = static_cast<Index>(p_.row_lowers.size());
    jacobian_size = jacobian(nullptr, {});
    hessian_size = hessian(nullptr, 0, nullptr, {});
    style = C_STYLE;
    return true;
  }
  bool get_bounds_info(Index, double* lower, double* upper, Index, double* row_lower,
                       double* row_upper) override {
    std::ranges::copy(p_.lowers, lower);
    std::ranges::copy(p_.uppers, upper);
    std::ranges::copy(p_.row_lowers, row_lower);
    std::ranges::copy(p_.row_uppers, row_upper);
    return true;
  }
  bool get_starting_point(Index, bool, double* x, bool, double*, double*, Index, bool,
                          double*) override {
    std::ranges::copy(p_.starts, x);
    return true;
  }
  bool eval_f(Index, const double* x, bool, double& f) override {
    f = 0;
    for (const Term& t : p_.terms) f += t.row < 0 ? t.factor * jet(t, x).value : 0;
    return true;
  }
  bool eval_grad_f(Index n, const double* x, bool, double* gradient) override {
    std::fill_n(gradient, n, 0);
    for (const Term& t : p_.terms) {
      if (t.row >= 0) continue;
      const HandWritten::Jet j = jet(t, x);
      gradient[t.a] += t.factor * j.da;
      if (t.b >= 0) gradient[t.b] += t.factor * j.db;
    }
    return true;
  }
  bool eval_g(Index, const double* x, bool, Index m, double* rows) override {
    std::fill_n(rows, m, 0);
    for (const Term& t : p_.terms) {
      if (t.row >= 0) rows[t.row] += t.factor * jet(t, x).value;
    }
    return true;
  }
  bool eval_jac_g(Index, const double* x, bool, Index, Index, Index* rows, Index* columns,
                  double* values) override {
    jacobian(x, {rows, columns, values});
    return true;
  }
  bool eval_h(Index, const double* x, bool, double weight, Index, const double* multipliers, bool,
              Index, Index* rows, Index* columns, double* values) override {
    hessian(x, weight, multipliers, {rows, columns, values});
    return true;
  }
  void finalize_solution(Ipopt::SolverReturn, Index, const double*, const double*, const double*,
                         Index, const double*, const double*, double, const Ipopt::IpoptData*,
                         Ipopt::IpoptCalculatedQuantities*) override {}

 private:
  static HandWritten::Jet jet(const Term& t, const double* x) {
    if (x == nullptr) return {0};
    if (t.function == nullptr) return {x[t.a], 1};
    return t.function(x[t.a], t.b < 0 ? 0 : x[t.b]);
  }

  Index jacobian(const double* x, Entries entries) const {
    for (const Term& t : p_.terms) {
      if (t.row < 0) continue;
      const HandWritten::Jet j = jet(t, x);
      entries.add(t.row, t.a, t.factor * j.da);
      if (t.b >= 0) entries.add(t.row, t.b, t.factor * j.db);
    }
    return entries.count;
  }

  Index hessian(const double* x, double weight, const double* multipliers, Entries entries) const {
    for (const Term& t : p_.terms) {
      if (t.function == nullptr) continue;
      const HandWritten::Jet j = jet(t, x);
      const double w = t.factor * (t.row < 0 || x == nullptr ? weight : multipliers[t.row]);
      entries.add(t.a, t.a, w * j.daa);
      if (t.b < 0) continue;
      entries.add(t.b, t.a, w * j.dab);
      entries.add(t.b, t.b, w * j.dbb);
    }
    return entries.count;
  }

  const HandWritten& p_;
};

}  // namespace

int HandWritten::add_variable(double start, double lower, double upper) {
  starts.push_back(start);
  lowers.push_back(lower);
  uppers.push_back(upper);
  return static_cast<int>(starts.size()) - 1;
}

int HandWritten::add_row(double lower, double upper) {
  row_lowers.push_back(lower);
  row_uppers.push_back(upper);
  return static_cast<int>(row_lowers.size()) - 1;
}

double solve_with_ipopt(const HandWritten& problem) {
  const Ipopt::SmartPtr<Ipopt::IpoptApplication> application =
      new Ipopt::IpoptApplication(/*create_console_out=*/false);
  const Ipopt::SmartPtr<Ipopt::TNLP> program = new HandWrittenProgram(problem);
  if (application->Initialize(std::string()) != Ipopt::Solve_Succeeded ||
      application->OptimizeTNLP(program) != Ipopt::Solve_Succeeded) {
    throw std::runtime_error("Ipopt did not converge");
  }
  return application->Statistics()->FinalObjective();
}

}  // namespace ravine::bench
