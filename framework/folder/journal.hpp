// The journal of a run folder: each call of the model, and each evaluation of the user's problem.
// docs/run-folders.md gives the format.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <unordered_map>
#include <vector>

#include "evaluation/batch.hpp"
#include "evaluation/earlier_calls.hpp"
#include "folder/database.hpp"

namespace ravine::host {

inline constexpr std::int64_t folder_format = 1;

/// Opens a journal for reading, even one that is cut short. Throws DatabaseError.
Database read_journal(const std::filesystem::path& file,
                      Database::Mode mode = Database::Mode::read);
/// A reader makes do with what a torn journal gave. For any other error this throws InputError.
void refuse_unless_torn(const std::filesystem::path& file, const DatabaseError& error);

/// The calls that a journal holds, to be answered from it again.
class PastCalls {
 public:
  /// Takes the rows that are whole. Throws DatabaseError if the file is out of reach.
  explicit PastCalls(const std::filesystem::path& file,
                     Database::Mode mode = Database::Mode::follow);

  /// Fills in a call of one point, if it is there. Under noise each answer is given only once.
  bool answer(const ravine_batch& call, const Layout& layout, bool is_noisy);

  /// The first `most` calls that were made, but for those whose values it cannot give.
  std::deque<EarlierCall> calls(const Layout& layout, std::size_t most = SIZE_MAX);
  /// How many of its calls have given an answer.
  std::size_t used() const;
  /// Whether one has not, among those after the first `skipped`.
  bool has_unused(std::size_t skipped) const;
  /// Forgets which have.
  void rewind();

  std::size_t size() const { return index_.size(); }
  bool is_torn() const { return is_torn_; }
  /// How long the run had been going at its last call.
  double seconds() const { return seconds_; }
  /// Calls `take(seconds, question, answers)` for each whole row, in order.
  void for_each(const std::function<void(double, std::string_view, std::string_view)>& take);

 private:
  struct Entry {
    std::uint64_t question;
    std::int64_t row;
    bool is_used;
  };

  bool answer_from_derivatives(const ravine_batch& call, const Layout& layout, bool is_noisy);

  std::optional<Database> database_;
  std::optional<Statement> select_;
  std::vector<Entry> index_;  ///< Sorted by question, then row.
  /// The rows with derivatives that `calls` has named, by the question for their values alone.
  std::unordered_multimap<std::uint64_t, Entry> values_index_;
  double seconds_ = 0;
  bool is_torn_ = false;
};

/// Writes within a transaction, up to each `commit`. Throws DatabaseError.
class Journal {
 public:
  /// Makes the file, or adds to it.
  explicit Journal(const std::filesystem::path& file);

  void add_call(double seconds, std::string_view question, std::string_view answers);

  struct Evaluation {
    std::int64_t number;  ///< From 1. It takes the place of an earlier one of this number.
    std::int64_t cost;
    std::string_view stage;
    double objective;  ///< In the user's sign; NaN if the point failed.
    double violation;
    std::span<const double> numbers;  ///< The variables, the constraints and the outputs.
  };
  void add_evaluation(const Evaluation& evaluation);
  /// Names the numbers of an evaluation.
  void set_columns(const ravine_problem& problem);
  /// Forgets the calls that failed after the last good one, so that they are made again: the model
  /// may have been dead. `in_flight` good calls are passed over, which began while it lived. It
  /// does nothing unless there are `fewest` such calls.
  void drop_last_failures(const Layout& layout, std::size_t in_flight, std::size_t fewest);
  void drop_evaluations_after(std::int64_t number);

  /// A `durable` commit waits for the disk, and so outlasts a power cut as well as a crash.
  void commit(bool durable = false);
  /// Commits, and leaves a single file.
  void close();
  /// For further tables, within the same transaction.
  Database& database();

 private:
  Database database_;
  Statement insert_call_;
  Statement insert_evaluation_;
  bool in_transaction_ = false;
};

/// Puts a journal of the rows that are whole in place of a torn one, which is kept beside it.
void mend_journal(const std::filesystem::path& file);

}  // namespace ravine::host
