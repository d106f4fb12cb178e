#include "folder/journal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <tuple>
#include <utility>

#include "evaluation/wire.hpp"
#include "folder/digest.hpp"
#include "folder/run_folder.hpp"

namespace ravine::host {
namespace fs = std::filesystem;
namespace {

std::int64_t checksum(std::string_view question, std::string_view answers) {
  return static_cast<std::int64_t>(digest(answers, digest(question)));
}

// A question is a count and a mask, of four bytes each, and then the point.
constexpr std::size_t mask_at = 4;
constexpr std::size_t heading_size = 8;
constexpr std::uint32_t hessian_bits = 1U << 4U | 1U << 7U;  // Dense and packed.

std::string question_for_values(std::string_view question, const Layout& layout) {
  std::string plain(question.substr(0, heading_size + layout.n * sizeof(double)));
  return plain.replace(mask_at, heading_size - mask_at, heading_size - mask_at, '\0');
}

Database create(const fs::path& file) {
  Database database(file, Database::Mode::write);
  database.execute(fmt::format(R"(
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = NORMAL;
    BEGIN;
    PRAGMA user_version = {};
    CREATE TABLE IF NOT EXISTS calls (
      id INTEGER PRIMARY KEY, seconds REAL, question BLOB, answers BLOB, checksum INTEGER);
    CREATE TABLE IF NOT EXISTS columns (position INTEGER PRIMARY KEY, kind TEXT, name TEXT);
    CREATE TABLE IF NOT EXISTS evaluations (
      number INTEGER PRIMARY KEY, cost INTEGER, stage TEXT, objective REAL, violation REAL,
      numbers BLOB);
    COMMIT;)",
                               folder_format));
  return database;
}

/// Calls `take(row)` for each call whose checksum holds. Returns whether all of them did.
template <class Take>
bool scan_calls(const Database& database, const Take& take) {
  bool is_whole = true;
  try {
    for (Statement row = database.prepare(
             "SELECT id, seconds, question, answers, checksum FROM calls ORDER BY id");
         row.step();) {
      const bool holds = checksum(row.bytes(2), row.bytes(3)) == row.integer(4);
      if (holds) take(row);
      is_whole = is_whole && holds;
    }
  } catch (const DatabaseError& error) {
    if (!error.is_torn) throw;
    return false;
  }
  return is_whole;
}

/// Of all its tables, and of its length.
bool is_sound(const fs::path& file, Database::Mode mode) {
  try {
    const Database database(file, mode);
    Statement check = database.prepare("PRAGMA quick_check(1)");
    return check.step() && check.bytes(0) == "ok";
  } catch (const DatabaseError& error) {
    if (!error.is_torn) throw;
    return false;
  }
}

}  // namespace

Database read_journal(const fs::path& file, Database::Mode mode) {
  Database database(file, mode);
  // This makes SQLite go by the file's real length, where it would otherwise refuse all of it.
  database.execute("PRAGMA writable_schema = ON");
  return database;
}

void refuse_unless_torn(const fs::path& file, const DatabaseError& error) {
  if (!error.is_torn) refuse(file, std::string("cannot read the journal: ") + error.what());
}

PastCalls::PastCalls(const fs::path& file, Database::Mode mode) {
  if (!fs::exists(file)) return;
  is_torn_ = !is_sound(file, mode);
  database_.emplace(read_journal(file, mode));
  const bool is_whole = scan_calls(*database_, [this](const Statement& row) {
    index_.push_back({digest(row.bytes(2)), row.integer(0), false});
    seconds_ = std::max(seconds_, row.number(1));
  });
  is_torn_ = is_torn_ || !is_whole;
  std::sort(index_.begin(), index_.end(), [](const Entry& a, const Entry& b) {
    return std::tie(a.question, a.row) < std::tie(b.question, b.row);
  });
  if (!index_.empty())
    select_ = database_->prepare("SELECT question, answers FROM calls WHERE id = ?");
}

bool PastCalls::answer(const ravine_batch& call, const Layout& layout, bool is_noisy) {
  if (index_.empty()) return false;
  const std::string question = write_question(call, layout);
  const std::uint64_t key = digest(question);
  auto at = std::partition_point(index_.begin(), index_.end(),
                                 [key](const Entry& e) { return e.question < key; });
  bool is_answered = false;
  for (; at != index_.end() && at->question == key && !(is_answered && is_noisy); ++at) {
    if (is_noisy && at->is_used) continue;
    if (!is_answered) {
      Statement& row = select_->with(at->row);
      is_answered =
          row.step() && row.bytes(0) == question && read_answers(row.bytes(1), call, layout);
      row.reset();  // Lets go of the file.
    }
    at->is_used = at->is_used || is_answered;  // Repeats of the question too.
  }
  return is_answered ||
         (!wants_derivatives(call) && answer_from_derivatives(call, layout, is_noisy));
}

/// The values come first among the answers.
bool PastCalls::answer_from_derivatives(const ravine_batch& call, const Layout& layout,
                                        bool is_noisy) {
  const std::string question = write_question(call, layout);
  auto [at, end] = values_index_.equal_range(digest(question));
  for (; at != end; ++at) {
    if (is_noisy && at->second.is_used) continue;
    Statement& row = select_->with(at->second.row);
    const bool is_answered =
        row.step() && question_for_values(row.bytes(0), layout) == question &&
        read_answers(row.bytes(1).substr(0, size_of_answers(call, layout)), call, layout);
    row.reset();
    if (is_answered) return at->second.is_used = true;
  }
  return false;
}

std::deque<EarlierCall> PastCalls::calls(const Layout& layout, std::size_t most) {
  std::deque<EarlierCall> calls;
  if (!database_) return calls;
  values_index_.clear();
  std::size_t seen = 0;
  scan_calls(*database_, [&](const Statement& row) {
    const std::string_view question = row.bytes(2);
    if (seen++ >= most || question.size() < heading_size + layout.n * sizeof(double)) return;
    std::uint32_t mask = 0;
    std::memcpy(&mask, question.data() + mask_at, sizeof mask);
    if (mask != 0 && !has_good_values(row.bytes(3), layout)) return;
    EarlierCall& call = calls.emplace_back(
        EarlierCall{Vector(layout.n), (mask & ~hessian_bits) != 0, (mask & hessian_bits) != 0});
    std::memcpy(call.x.data(), question.data() + heading_size, layout.n * sizeof(double));
    const std::uint64_t key = digest(question_for_values(question, layout));
    if (mask != 0) values_index_.emplace(key, Entry{key, row.integer(0), false});
  });
  return calls;
}

std::size_t PastCalls::used() const {
  return static_cast<std::size_t>(std::ranges::count(index_, true, &Entry::is_used));
}

bool PastCalls::has_unused(std::size_t skipped) const {
  std::vector<std::int64_t> used;
  for (const Entry& entry : index_) {
    if (entry.is_used) used.push_back(entry.row);
  }
  std::ranges::sort(used);
  // The table is read again, because the failures of a dead model may have been dropped from it.
  std::size_t seen = 0;
  bool is_found = false;
  scan_calls(*database_, [&](const Statement& row) {
    is_found = is_found || (seen++ >= skipped && !std::ranges::binary_search(used, row.integer(0)));
  });
  return is_found;
}

void PastCalls::rewind() {
  for (Entry& entry : index_) entry.is_used = false;
  values_index_.clear();
}

void PastCalls::for_each(
    const std::function<void(double, std::string_view, std::string_view)>& take) {
  if (database_)
    scan_calls(*database_,
               [&](const Statement& row) { take(row.number(1), row.bytes(2), row.bytes(3)); });
}

Journal::Journal(const fs::path& file)
    : database_(create(file)),
      insert_call_(database_.prepare("INSERT INTO calls VALUES (NULL, ?, ?, ?, ?)")),
      insert_evaluation_(
          database_.prepare("INSERT OR REPLACE INTO evaluations VALUES (?, ?, ?, ?, ?, ?)")) {}

Database& Journal::database() {
  if (!std::exchange(in_transaction_, true)) database_.execute("BEGIN");
  return database_;
}

void Journal::add_call(double seconds, std::string_view question, std::string_view answers) {
  database();
  insert_call_.with(seconds, Blob(question), Blob(answers), checksum(question, answers)).step();
}

void Journal::add_evaluation(const Evaluation& e) {
  database();
  insert_evaluation_.with(e.number, e.cost, e.stage, e.objective, e.violation, Blob(e.numbers))
      .step();
}

void Journal::set_columns(const ravine_problem& problem) {
  database().execute("DELETE FROM columns");
  Statement insert = database_.prepare("INSERT INTO columns VALUES (NULL, ?, ?)");
  const auto add = [&](std::string_view kind, const char* const* names, std::size_t count) {
    for (const std::string_view name : std::span(names, count)) insert.with(kind, name).step();
  };
  add("variable", problem.variable_names, problem.variable_count);
  add("constraint", problem.constraint_names, problem.constraint_count);
  add("output", problem.output_names, problem.output_count);
}

void Journal::drop_last_failures(const Layout& layout, std::size_t in_flight, std::size_t fewest) {
  std::vector<std::int64_t> failed;
  std::size_t good = 0;
  for (Statement row = database().prepare("SELECT id, answers FROM calls ORDER BY id DESC");
       good <= in_flight && row.step();) {
    if (has_good_values(row.bytes(1), layout)) {
      ++good;
    } else {
      failed.push_back(row.integer(0));
    }
  }
  if (failed.size() < fewest) return;
  Statement drop = database_.prepare("DELETE FROM calls WHERE id = ?");
  for (const std::int64_t id : failed) drop.with(id).step();
}

void Journal::drop_evaluations_after(std::int64_t number) {
  database().prepare("DELETE FROM evaluations WHERE number > ?").with(number).step();
}

void Journal::commit(bool durable) {
  if (std::exchange(in_transaction_, false)) database_.execute("COMMIT");
  if (durable) database_.execute("PRAGMA wal_checkpoint(PASSIVE)");
}

void Journal::close() {
  commit(true);
  try {
    database_.execute("PRAGMA busy_timeout = 0; PRAGMA journal_mode = DELETE");
  } catch (const DatabaseError&) {
    // Someone is reading it. It is whole as it is.
  }
}

void mend_journal(const fs::path& file) {
  const auto named = [](fs::path path, std::string_view suffix) { return path += suffix; };
  const fs::path fresh = named(file, ".new");
  for (const char* suffix : {"", "-wal", "-shm"}) fs::remove(named(fresh, suffix));
  {
    Journal journal(fresh);
    PastCalls(file).for_each(
        [&](double seconds, std::string_view question, std::string_view answers) {
          journal.add_call(seconds, question, answers);
        });
    journal.close();
  }
  fs::path kept = named(file, ".torn");
  for (int number = 2; fs::exists(kept); ++number)
    kept = named(file, fmt::format(".torn-{}", number));
  for (const char* suffix : {"", "-wal", "-shm"}) {
    if (fs::exists(named(file, suffix))) fs::rename(named(file, suffix), named(kept, suffix));
  }
  fs::rename(fresh, file);
}

}  // namespace ravine::host
