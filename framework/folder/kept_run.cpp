#include "ravine/kept_run.hpp"

#include <cmath>
#include <cstring>

#include "folder/journal.hpp"
#include "folder/provenance.hpp"
#include "folder/run_folder.hpp"

namespace ravine {
namespace {

using namespace host;

/// Calls `take(row)` while it returns true. Returns whether the table was whole.
template <class Take>
bool for_rows(const std::filesystem::path& folder, const std::string& query, const Take& take) {
  const std::filesystem::path file = folder / file_name::journal;
  try {
    if (!std::filesystem::exists(file)) return true;
    const Database database = read_journal(file);
    for (Statement row = database.prepare(query); row.step();) {
      if (!take(row)) return false;
    }
    return true;
  } catch (const DatabaseError& error) {
    refuse_unless_torn(file, error);
    return false;
  }
}

}  // namespace

KeptRun::KeptRun(std::string folder) : folder_(std::move(folder)) {
  read_provenance(folder_);
  for_rows(folder_, "SELECT kind, name FROM columns ORDER BY position",
           [this](const Statement& row) {
             const std::string_view kind = row.bytes(0);
             (kind == "variable"     ? variables_
              : kind == "constraint" ? constraints_
                                     : outputs_)
                 .emplace_back(row.bytes(1));
             return true;
           });
}

bool KeptRun::for_each_evaluation(const std::function<void(const KeptEvaluation&)>& take) const {
  const std::size_t n = variables_.size();
  const std::size_t m = constraints_.size();
  Vector numbers(n + m + outputs_.size());
  const std::span<const double> all(numbers);
  return for_rows(
      folder_,
      "SELECT number, cost, stage, objective, violation, numbers FROM evaluations ORDER BY number",
      [&](const Statement& row) {
        KeptEvaluation evaluation{row.integer(0),
                                  row.integer(1),
                                  row.bytes(2),
                                  std::isnan(row.number(3)),
                                  row.number(3),
                                  row.number(4),
                                  all.first(n),
                                  {},
                                  {}};
        const std::string_view bytes = row.bytes(5);
        if (n == 0 || bytes.size() != (evaluation.failed ? n : all.size()) * sizeof(double))
          return false;
        std::memcpy(numbers.data(), bytes.data(), bytes.size());
        if (!evaluation.failed) {
          evaluation.constraints = all.subspan(n, m);
          evaluation.outputs = all.subspan(n + m);
        }
        take(evaluation);
        return true;
      });
}

}  // namespace ravine
