#include "folder/iteration_log.hpp"

#include <algorithm>

namespace ravine::host {
namespace {

constexpr std::size_t most_variables = 32;
constexpr std::size_t most_quantities = 16;

constexpr const char* tables = R"(
  DROP TABLE IF EXISTS facts;
  DROP TABLE IF EXISTS stage_runs;
  DROP TABLE IF EXISTS headings;
  DROP TABLE IF EXISTS iterations;
  CREATE TABLE facts (name TEXT PRIMARY KEY, json TEXT);
  CREATE TABLE stage_runs (
    run INTEGER PRIMARY KEY, parent INTEGER, depth INTEGER, job INTEGER, name TEXT,
    own_problem INTEGER, first_cost INTEGER, best_before REAL,
    last_cost INTEGER, best_after REAL, iterations INTEGER, status TEXT, message TEXT);
  CREATE TABLE headings (id INTEGER PRIMARY KEY, json TEXT);
  CREATE TABLE iterations (
    run INTEGER, number INTEGER, cost INTEGER, objective REAL, heading INTEGER, numbers BLOB);
  INSERT INTO facts VALUES ('ended', 'false');)";

template <class Item>
std::span<Item> at_most(std::span<Item> items, std::size_t count) {
  return items.first(std::min(items.size(), count));
}

std::int64_t whole(std::uint64_t number) { return static_cast<std::int64_t>(number); }

Value list_of(std::span<const char* const> names) {
  Value list = Value::list();
  for (const char* name : names) list.add(name);
  return list;
}

template <class... Arguments, class First>
void precede(std::function<void(Arguments...)>& function, First first) {
  function = [first, then = function](Arguments... arguments) {
    first(arguments...);
    if (then) then(arguments...);
  };
}

}  // namespace

IterationLog::IterationLog(Recorder& recorder, const RunState& run, const Value& outline,
                           Observer& observer)
    : recorder_(recorder), run_(run) {
  recorder_.record([&](Journal& journal) {
    Database& database = journal.database();
    database.execute(tables);
    const std::string json = to_json(outline);
    database.prepare("INSERT INTO facts VALUES ('outline', ?)").with(json).step();
    insert_run_ = database.prepare(
        "INSERT INTO stage_runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, NULL, NULL, NULL, NULL, NULL)");
    end_run_ = database.prepare(
        "UPDATE stage_runs SET last_cost = ?, best_after = ?, iterations = ?, status = ?, "
        "message = ? WHERE run = ?");
    insert_row_ = database.prepare("INSERT INTO iterations VALUES (?, ?, ?, ?, ?, ?)");
    journal.commit();
  });
  precede(observer.on_stage_start, [this](const StagePlace& place) { begin(place); });
  precede(observer.on_iteration, [this](const Iteration& iteration) { add(iteration); });
  precede(observer.on_stage_end,
          [this](const StagePlace& place, const Ending& ending) { end(place, ending); });
}

void IterationLog::finish() {
  recorder_.record([](Journal& journal) {
    journal.database().execute("UPDATE facts SET json = 'true' WHERE name = 'ended'");
  });
}

/// For the report of a run that has no result.
void IterationLog::note_tolerances() {
  const BestPoint& best_point = run_.best_point;
  if (best_point.units.constraints == units_) return;
  units_ = best_point.units.constraints;
  Value rows = Value::list();
  for (std::size_t j = 0; j < std::min(units_.size(), best_point.shape.constraints.size()); ++j) {
    rows.add(Value::map({{"name", best_point.shape.constraints[j].name},
                         {"tolerance", run_.file.tolerance * units_[j]}}));
  }
  const std::string json = to_json(Value::map({{"constraints", rows}}));
  recorder_.record([&](Journal& journal) {
    journal.database().prepare("REPLACE INTO facts VALUES ('tolerances', ?)").with(json).step();
  });
}

double IterationLog::best() const {
  const BestPoint& best_point = run_.best_point;
  return best_point.best.feasible ? best_point.signed_value(best_point.best.stated_objective)
                                  : not_a_number;
}

/// The stages of one child pipeline share a scope, whose address a later child may have again.
std::int64_t IterationLog::job_within(Open& parent, std::string_view name) const {
  if (parent.first_child.empty()) parent.first_child = name;
  const Scope* scope = run_.current->outer;
  std::int64_t& job = parent.jobs[scope];
  if (job == 0 || (name == parent.first_child && scope->spent == 0)) job = ++parent.job_count;
  return job;
}

void IterationLog::begin(const StagePlace& place) {
  note_tolerances();
  const auto parent = open_.find(place.parent);
  const bool is_outermost = place.parent == 0;
  if (!is_outermost && parent == open_.end()) return;
  const std::int64_t job = is_outermost ? 1 : job_within(parent->second, place.name);
  StageRecord& record = (is_outermost ? root_ : *parent->second.record).children[place.name];
  if (!record.runs.passes()) return;
  open_[place.run].record = &record;
  recorder_.record([&](Journal& journal) {
    journal.database();
    insert_run_
        ->with(whole(place.run), whole(place.parent), whole(place.depth), job, place.name,
               whole(place.own_problem ? 1 : 0), run_.counts.cost(), best())
        .step();
  });
}

void IterationLog::choose_heading(Open& open, std::span<const char* const> variables,
                                  std::span<const char* const> quantities) {
  const bool is_same = open.heading != 0 && open.variable_count == variables.size() &&
                       std::equal(quantities.begin(), quantities.end(), open.quantities.begin(),
                                  open.quantities.end());
  if (is_same) return;
  open.variable_count = variables.size();
  open.quantities.assign(quantities.begin(), quantities.end());
  const std::string json =
      to_json(Value::map({{"variables", list_of(variables)}, {"quantities", list_of(quantities)}}));
  const auto entry = headings_.emplace(json, whole(headings_.size() + 1));
  open.heading = entry.first->second;
  if (!entry.second) return;
  recorder_.record([&](Journal& journal) {
    journal.database()
        .prepare("INSERT INTO headings VALUES (?, ?)")
        .with(open.heading, json)
        .step();
  });
}

void IterationLog::add(const Iteration& iteration) {
  note_tolerances();
  const auto found = open_.find(iteration.stage.run);
  if (found == open_.end()) return;
  Open& open = found->second;
  choose_heading(open, at_most(iteration.variable_names, most_variables),
                 at_most(iteration.names, most_quantities));
  Row& row = open.last;
  row.number = iteration.number;
  row.cost = iteration.cost;
  row.objective = iteration.objective;
  const auto x = at_most(iteration.x, most_variables);
  const auto values = at_most(iteration.values, most_quantities);
  row.numbers.assign(x.begin(), x.end());
  row.numbers.insert(row.numbers.end(), values.begin(), values.end());
  row.is_written = false;
  if (open.record->rows.passes()) write_last_row(iteration.stage.run, open);
}

void IterationLog::write_last_row(std::uint64_t run, Open& open) {
  Row& row = open.last;
  if (std::exchange(row.is_written, true)) return;
  recorder_.record([&](Journal& journal) {
    journal.database();
    insert_row_
        ->with(whole(run), row.number, row.cost, row.objective, open.heading, Blob(row.numbers))
        .step();
  });
}

void IterationLog::end(const StagePlace& place, const Ending& ending) {
  const auto found = open_.find(place.run);
  if (found == open_.end()) return;
  write_last_row(place.run, found->second);
  recorder_.record([&](Journal& journal) {
    journal.database();
    end_run_
        ->with(run_.counts.cost(), best(), found->second.last.number, to_string(ending.status),
               ending.message, whole(place.run))
        .step();
  });
  open_.erase(found);
}

}  // namespace ravine::host
