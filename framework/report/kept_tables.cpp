#include "report/kept_tables.hpp"

#include <algorithm>
#include <cstring>
#include <map>

#include "folder/journal.hpp"
#include "folder/run_folder.hpp"
#include "report/page.hpp"

namespace ravine::host {
namespace {

constexpr std::size_t most_runs = 5'000;
constexpr std::size_t most_numbers = 250'000;
constexpr std::size_t leading_numbers = 4;  ///< A row's number, cost, objective and heading.

struct KeptStage {
  Value facts;
  Value rows = Value::list();
  std::size_t count = 0;
  std::size_t width = 0;
  std::size_t seen = 0;
};

/// The most rows that each run may have, so that only the longest tables are thinned.
std::size_t rows_allowed(const std::map<std::int64_t, KeptStage>& runs) {
  for (std::size_t rows = most_numbers;; rows = rows * 7 / 8) {
    std::size_t numbers = 0;
    for (const auto& [id, run] : runs) numbers += std::min(run.count, rows) * run.width;
    if (numbers <= most_numbers || rows == 1) return rows;
  }
}

}  // namespace

KeptTables::KeptTables(const std::filesystem::path& folder) : file_(folder / file_name::journal) {
  try {
    if (!std::filesystem::exists(file_)) return;
    // One transaction, so that the tables agree even while the run is writing them.
    database_.emplace(read_journal(file_)).execute("BEGIN");
  } catch (const DatabaseError& error) {
    refuse_unless_torn(file_, error);
  }
}

template <class Take>
void KeptTables::for_rows(const std::string& query, const Take& take) const {
  if (!database_) return;
  try {
    for (Statement row = database_->prepare(query); row.step();) take(row);
  } catch (const DatabaseError& error) {
    refuse_unless_torn(file_, error);
  }
}

std::string KeptTables::fact(std::string_view name) const {
  std::string json;
  for_rows("SELECT name, json FROM facts", [&](const Statement& row) {
    if (row.bytes(0) == name) json = row.bytes(1);
  });
  return json;
}

double KeptTables::seconds_per_call() const {
  double seconds = 0;
  // From the end of the first call, if there are more: its time includes making the folder.
  for_rows(
      "SELECT (seconds - (id > 1) * (SELECT seconds FROM calls WHERE id = 1)) / max(id - 1, 1) "
      "FROM calls ORDER BY id DESC LIMIT 1",
      [&](const Statement& row) { seconds = row.number(0); });
  return seconds;
}

Value KeptTables::headings() const {
  Value headings = Value::map();
  for_rows("SELECT id, json FROM headings LIMIT 1000", [&](const Statement& row) {
    headings.set(std::to_string(row.integer(0)), std::string(row.bytes(1)));
  });
  return headings;
}

Value KeptTables::runs() const {
  std::map<std::int64_t, KeptStage> runs;
  for_rows(
      "SELECT run, parent, job, name, own_problem, first_cost, best_before, last_cost, best_after, "
      "iterations, status, substr(message, 1, 200) FROM stage_runs ORDER BY depth, run LIMIT " +
          std::to_string(most_runs),
      [&](const Statement& row) {
        runs[row.integer(0)].facts = Value::map({{"id", row.integer(0)},
                                                 {"parent", row.integer(1)},
                                                 {"job", row.integer(2)},
                                                 {"name", std::string(row.bytes(3))},
                                                 {"own", row.integer(4) != 0},
                                                 {"from", row.number(5)},
                                                 {"before", row.number(6)},
                                                 {"to", row.number(7)},
                                                 {"after", row.number(8)},
                                                 {"count", row.number(9)},
                                                 {"status", std::string(row.bytes(10))},
                                                 {"message", std::string(row.bytes(11))}});
      });
  const auto for_iterations = [&](const auto& take) {
    for_rows("SELECT number, cost, objective, heading, numbers, run FROM iterations",
             [&](const Statement& row) {
               const auto run = runs.find(row.integer(5));
               if (run != runs.end()) take(run->second, row, row.bytes(4).size() / sizeof(double));
             });
  };
  for_iterations([](KeptStage& run, const Statement&, std::size_t size) {
    ++run.count;
    run.width = std::max(run.width, leading_numbers + size);
  });
  const std::size_t allowed = rows_allowed(runs);
  for_iterations([&](KeptStage& run, const Statement& row, std::size_t size) {
    if (!is_among_evenly_spaced(run.seen++, run.count, allowed)) return;
    Vector numbers{row.number(0), row.number(1), row.number(2), row.number(3)};
    numbers.resize(leading_numbers + size);
    if (size > 0)
      std::memcpy(&numbers[leading_numbers], row.bytes(4).data(), size * sizeof(double));
    run.rows.add(brief(numbers));
  });

  Value list = Value::list();
  for (auto& [id, run] : runs) {
    run.facts.set("rows", std::move(run.rows));
    list.add(std::move(run.facts));
  }
  return list;
}

}  // namespace ravine::host
