#include "folder/database.hpp"

#include <fmt/format.h>
#include <sqlite3.h>
#include <unistd.h>

#include <map>
#include <ravine/point.hpp>

#include "folder/file_system.hpp"

namespace ravine::host {
namespace {

void check(int code, sqlite3* connection) {
  if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) return;
  // A cut within the first page leaves a file with no tables, which SQLite calls a plain error.
  throw DatabaseError(sqlite3_errmsg(connection),
                      code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR);
}

/// SQLite takes a null pointer for NULL, not for no bytes.
const char* pointer_to(std::string_view bytes) { return bytes.empty() ? "" : bytes.data(); }

using Connection = std::shared_ptr<sqlite3>;
constexpr int for_writing = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;

/// `held` is a descriptor to close with it.
Connection connect(const std::string& name, int flags, const char* system = nullptr,
                   int held = -1) {
  sqlite3* raw = nullptr;
  const int code = sqlite3_open_v2(name.c_str(), &raw, flags | SQLITE_OPEN_NOMUTEX, system);
  Connection connection(raw, [held](sqlite3* opened) {
    sqlite3_close_v2(opened);
    if (held >= 0) close(held);
  });
  check(code, raw);
  constexpr int milliseconds = 5000;
  sqlite3_busy_timeout(raw, milliseconds);
  return connection;
}

/// As the file's only user, which keeps the log's index in its own memory.
Connection connect_alone(const std::filesystem::path& file, bool has_locks) {
  Connection connection = connect(file, for_writing, has_locks ? nullptr : "unix-none");
  sqlite3* raw = connection.get();
  check(sqlite3_exec(raw, "PRAGMA locking_mode = EXCLUSIVE", nullptr, nullptr, nullptr), raw);
  return connection;
}

/// Such a connection admits no other, so a run reads and writes through the same one. It opens
/// them all at once, on one thread.
Connection sole_connection(const std::filesystem::path& file, bool has_locks) {
  thread_local std::map<std::filesystem::path, std::weak_ptr<sqlite3>> open;
  std::erase_if(open, [](const auto& entry) { return entry.second.expired(); });
  Connection connection = open[file].lock();
  if (!connection) open[file] = connection = connect_alone(file, has_locks);
  return connection;
}

Connection connect_to_copy(const std::filesystem::path& file) {
  try {
    const JournalCopy copy(file);
    Connection connection = connect_alone(copy.file(), false);
    // A first read opens the log, and then the files need no names. Damage will show again later.
    sqlite3_exec(connection.get(), "PRAGMA writable_schema = ON; PRAGMA schema_version", nullptr,
                 nullptr, nullptr);
    return connection;
  } catch (const std::filesystem::filesystem_error& error) {
    throw DatabaseError(fmt::format("cannot take a copy of it: {}", error.what()), false);
  }
}

Connection connect_reader(const std::filesystem::path& file) {
  if (std::filesystem::exists(log_of(file)))
    return sees_shared_index(file) ? connect(file, SQLITE_OPEN_READONLY) : connect_to_copy(file);
  if (sharing_of(file) == Sharing::local) return connect(file, SQLITE_OPEN_READONLY);
  std::string address = "file:";
  for (const char c : file.string())
    address += c == '%' || c == '?' || c == '#' ? fmt::format("%{:02x}", int{c}) : std::string{c};
  return connect(address + "?immutable=1", SQLITE_OPEN_READONLY | SQLITE_OPEN_URI);
}

}  // namespace

Statement::Statement(sqlite3_stmt* statement) : statement_(statement, sqlite3_finalize) {}

bool Statement::step() {
  const int code = sqlite3_step(statement_.get());
  check(code, sqlite3_db_handle(statement_.get()));
  return code == SQLITE_ROW;
}

void Statement::reset() { sqlite3_reset(statement_.get()); }
void Statement::bind(int index, std::int64_t value) {
  sqlite3_bind_int64(statement_.get(), index, value);
}
void Statement::bind(int index, double value) {
  sqlite3_bind_double(statement_.get(), index, value);
}

void Statement::bind(int index, std::string_view text) {
  sqlite3_bind_text64(statement_.get(), index, pointer_to(text), text.size(), SQLITE_STATIC,
                      SQLITE_UTF8);
}

void Statement::bind(int index, Blob blob) {
  sqlite3_bind_blob64(statement_.get(), index, pointer_to(blob.bytes), blob.bytes.size(),
                      SQLITE_STATIC);
}

std::int64_t Statement::integer(int column) const {
  return sqlite3_column_int64(statement_.get(), column);
}

double Statement::number(int column) const {
  return sqlite3_column_type(statement_.get(), column) == SQLITE_NULL
             ? not_a_number
             : sqlite3_column_double(statement_.get(), column);
}

std::string_view Statement::bytes(int column) const {
  const auto* data = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column));
  return {data, static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column))};
}

Database::Database(const std::filesystem::path& file, Mode mode) {
  const std::filesystem::path path = std::filesystem::absolute(file);  // Which is never a URI.
  if (mode == Mode::read) {
    connection_ = connect_reader(path);
  } else if (const Sharing sharing = sharing_of(path); sharing != Sharing::local) {
    connection_ = sole_connection(path, sharing == Sharing::locks);
  } else {
    connection_ = mode == Mode::follow
                      ? connect(path, SQLITE_OPEN_READONLY)
                      : connect(path, for_writing, nullptr, announce_shared_index(path));
  }
}

void Database::execute(const std::string& sql) {
  check(sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr), connection_.get());
}

Statement Database::prepare(const std::string& sql) const {
  sqlite3_stmt* statement = nullptr;
  check(sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &statement, nullptr),
        connection_.get());
  return Statement(statement);
}

}  // namespace ravine::host
