// A decay and two peaks, fitted to a million rows, beside Ceres.
#include <ceres/autodiff_cost_function.h>
#include <ceres/problem.h>
#include <ceres/solver.h>
#include <fmt/format.h>

#include <array>
#include <ravine/random.hpp>

#include "bench.hpp"
#include "support/files.hpp"

namespace ravine::bench {
namespace {

using Parameters = std::array<double, 8>;
constexpr Parameters truth{100, 0.01, 100, 65, 20, 70, 180, 18};
constexpr Parameters first_guess{90, 0.012, 90, 60, 25, 80, 175, 22};

struct Residual {
  template <class T>
  bool operator()(const T* b, T* residual) const {
    using std::exp;
    const T first = (t - b[3]) / b[4];
    const T second = (t - b[6]) / b[7];
    *residual =
        y - (b[0] * exp(-b[1] * t) + b[2] * exp(-first * first) + b[5] * exp(-second * second));
    return true;
  }

  double t;
  double y;
};

double ceres_sum_of_squares(const std::vector<Residual>& rows) {
  Parameters b = first_guess;
  ceres::Problem problem;
  for (const Residual& row : rows)
    problem.AddResidualBlock(new ceres::AutoDiffCostFunction<Residual, 1, 8>(new Residual(row)),
                             nullptr, b.data());
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::DENSE_QR;
  options.logging_type = ceres::SILENT;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  return 2 * summary.final_cost;
}

}  // namespace

void bench_fit() {
  constexpr int count = 1'000'000;
  Random random(1);
  std::vector<Residual> rows;
  std::string table = "t,y\n";
  for (int i = 0; i < count; ++i) {
    Residual row{250.0 * i / count, 0};
    double minus_curve = 0;
    row(truth.data(), &minus_curve);
    row.y = 2.5 * random.normal() - minus_curve;
    rows.push_back(row);
    table += fmt::format("{},{}\n", row.t, row.y);
  }
  std::string start;
  for (const double b : first_guess) start += fmt::format("{}, ", b);
  const test::TempFolder folder;
  folder.write("rows.csv", table);
  const std::string file =
      folder.write("fit.yaml", "problem:\n  variables: {b: {size: 8, start: [" + start + R"(]}}
  fit:
    data: rows.csv
    formula: y == b[1]*exp(-b[2]*t) + b[3]*exp(-((t - b[4])/b[5])^2) + b[6]*exp(-((t - b[7])/b[8])^2))");

  // Ravine's time includes reading the table, the final check and the standard errors.
  double ours = 0;
  double theirs = 0;
  const Times times =
      race([&] { return seconds_of([&] { ours = Solver::from_file(file).run().objective; }); },
           [&] { return seconds_of([&] { theirs = ceres_sum_of_squares(rows); }); }, 3);
  if (std::abs(ours / theirs - 1) > 1e-6) throw std::runtime_error("the two fits differ");
  print_ratio(fmt::format("`fit`, 1,000,000 rows, 8 parameters, whole solve, in {:.0f} MB",
                          peak_megabytes({"run", file, "--quiet"})),
              "Ceres", times);
}

}  // namespace ravine::bench
