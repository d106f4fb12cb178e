// Reads back what folder/iteration_log.hpp keeps. A table that is absent or torn gives what it has.
#pragma once

#include <filesystem>
#include <optional>
#include <ravine/value.hpp>
#include <string>

#include "folder/database.hpp"

namespace ravine::host {

class KeptTables {
 public:
  /// Throws InputError if the journal is out of reach.
  explicit KeptTables(const std::filesystem::path& folder);

  /// As JSON; empty if it is not there.
  std::string fact(std::string_view name) const;
  /// The mean time from one call of the model to the next.
  double seconds_per_call() const;
  /// A map from each heading's number to its JSON, as text.
  Value headings() const;
  /// The stages' runs, the outer first, each with its iterations: as many as a page can hold.
  Value runs() const;

 private:
  template <class Take>
  void for_rows(const std::string& query, const Take& take) const;

  std::filesystem::path file_;
  std::optional<Database> database_;
};

}  // namespace ravine::host
