#include "config/run_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <random>

#include "config/limits.hpp"

namespace ravine::host {
namespace {

/// So that a search which would never stop by itself ends, and says `budget`.
constexpr std::int64_t default_evaluations = 10'000'000;

/// Reads each key on its own, so that one fault does not hide the next.
class MapReader {
 public:
  MapReader(Node map, Faults& faults) : map_(map), faults_(faults) {}

  template <class Read>
  void key(const char* name, const Read& read) {
    known_.emplace_back(name);
    if (const Node value = map_[name]) faults_.guard(value, [&] { read(value); });
  }
  void refuse_others(std::string_view what) { faults_.check_keys(map_, known_, what); }

 private:
  Node map_;
  Faults& faults_;
  std::vector<std::string> known_;
};

double read_positive(Node node, std::string_view what) {
  const double value = read_number(node, what);
  if (value <= 0) node.reject(fmt::format("{} must be above 0, not {}", what, node.text()));
  return value;
}

std::int64_t read_evaluations(Node node) {
  if (node.is_number() && node.number() >= 0x1p62) return unlimited;
  return read_count(node, "`evaluations`", 1, unlimited);
}

Budget read_budget(Node node, Faults& faults) {
  Budget budget;
  if (!node.is_map()) return {read_evaluations(node), infinity, {}};
  MapReader map(node, faults);
  map.key("evaluations", [&](Node n) { budget.evaluations = read_evaluations(n); });
  map.key("seconds", [&](Node n) { budget.seconds = read_positive(n, "`seconds`"); });
  map.key("target", [&](Node n) { budget.target = read_number(n, "`target`"); });
  map.refuse_others("key of `budget`");
  if (!node["evaluations"] && !node["seconds"]) budget.evaluations = default_evaluations;
  return budget;
}

std::uint64_t read_seed(Node node) {
  const std::string text = read_text(node, "`seed`");
  if (text == "random") return std::random_device()();
  std::uint64_t seed = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), seed);
  if (error != std::errc() || end != text.data() + text.size()) {
    node.reject(
        fmt::format("`seed` must be a whole number of at least 0, or `random`, not `{}`", text));
  }
  return seed;
}

void read_workers(Node node, RunFile& file) {
  file.mpi = node.is_scalar() && node.text() == "mpi";
  if (file.mpi) return;
  if (!node.is_number()) node.reject("`workers` must be a whole number, or `mpi`");
  file.workers = static_cast<std::size_t>(read_count(node, "`workers`", 1, limits::workers));
}

void read_isolate(Node node, RunFile& file, Faults& faults) {
  file.isolate = node.is_map() || read_flag(node, "`isolate`");
  if (file.isolate && file.mpi)
    node.reject(
        "`isolate` starts processes, which MPI does not allow; remove it, or use `workers: N`");
  MapReader map(node, faults);
  map.key("timeout", [&](Node n) { file.isolate_timeout = read_positive(n, "`timeout`"); });
  map.refuse_others("key of `isolate`");
}

void read_problem(Node problem, RunFile& file, Faults& faults) {
  if (!problem.is_map())
    problem.reject("`problem` must be a map, with `variables` and a goal such as `minimize`");
  MapReader map(problem, faults);
  map.key("name", [&](Node n) { file.name = read_text(n, "`name`"); });
  map.key("variables", [&](Node n) { file.variables = read_variables(n, faults); });
  map.key("model", [](Node) {});
  map.key("constants", [](Node) {});
  map.key("tables", [](Node) {});
  for (const char* key : {"let", "ode", "minimize", "maximize", "residuals", "equations", "fit",
                          "criteria", "subject_to"}) {
    map.key(key, [&](Node) { file.has_formulas = true; });
  }
  map.key("derivatives", [&](Node n) {
    file.hide_derivatives =
        read_choice(n, "`derivatives`", {"exact", "finite-differences"}) != "exact";
  });
  map.key("noisy", [&](Node n) { file.noisy = read_flag(n, "`noisy`"); });
  map.key("costly", [&](Node n) { file.costly = read_flag(n, "`costly`"); });
  map.key("relaxable", [&](Node n) { file.relaxable = read_flag(n, "`relaxable`"); });
  map.key("tolerance", [&](Node n) {
    file.tolerance = read_positive(n, "`tolerance`");
    file.has_tolerance = true;
    if (std::isinf(file.tolerance)) n.reject("`tolerance` must be finite");
  });
  map.key("precision", [&](Node n) {
    file.precision = read_positive(n, "`precision`");
    if (file.precision >= 1)
      n.reject("`precision` is a relative error, such as 1e-6: it must be below 1");
  });
  map.refuse_others("key of `problem`");
}

}  // namespace

RunFile read_run_file(Node root, std::filesystem::path folder, Faults& faults) {
  RunFile file;
  file.root = root;
  file.problem = root["problem"];
  file.folder = std::move(folder);
  file.budget.evaluations = default_evaluations;
  if (!file.problem) {
    faults.add(root,
               "a run file needs `problem:`, with `variables` and a goal such as `minimize` "
               "indented beneath it");
  }
  MapReader map(root, faults);
  map.key("problem", [&](Node n) { read_problem(n, file, faults); });
  map.key("pipeline", [&](Node n) { file.pipeline = n; });
  map.key("budget", [&](Node n) { file.budget = read_budget(n, faults); });
  map.key("seed", [&](Node n) { file.seed = read_seed(n); });
  map.key("batch", [&](Node n) {
    file.batch = static_cast<std::size_t>(read_count(n, "`batch`", 1, limits::workers));
  });
  map.key("workers", [&](Node n) { read_workers(n, file); });
  map.key("isolate", [&](Node n) { read_isolate(n, file, faults); });
  map.key("verify", [&](Node n) {
    if (!n.is_map()) read_flag(n, "`verify`");
    file.verify = n;
  });
  map.key("plugin_path", [&](Node n) {
    for (const Node item : items_of(n)) read_text(item, "a folder of `plugin_path`");
    file.plugin_path = items_of(n);
  });
  map.refuse_others("key");
  return file;
}

}  // namespace ravine::host
