#include "problem/ode.hpp"

#include <map>

#include "dynamics/integration.hpp"
#include "language/unicode.hpp"

namespace ravine::formula {
namespace {

constexpr std::size_t state_limit = 2000;
/// Of states times variables: the unknowns of the sensitivity equations.
constexpr std::size_t sensitivity_limit = 100'000;

/// Its argument is 0 for the time, and counts the states from 1. It is never evaluated.
class Placeholder final : public Callee {
 public:
  double value(Arguments /*number*/) const override { return not_a_number; }
  std::string explain(Arguments /*number*/) const override { return "a state has no time"; }
  bool is_flat() const override { return false; }
};

}  // namespace

OdeReader::OdeReader(Reader& reader)
    : reader_(reader),
      key_(Reader::Keys::key_in(reader.setup.problem(), "ode")),
      placeholder_(std::make_shared<Placeholder>()) {
  reader.scope.before_moment = [this](const Syntax& moment) {
    if (phase_ == Phase::reading) {
      moment.reject(
          "under `ode`, a name stands for its present value: leave out the time, as delays are not "
          "supported");
    }
    read_equations();
  };
  reader.unroller.at_time = [this](const Syntax& moment, Term timed, Term time) {
    return at_time(moment, timed, time);
  };
  stated_.time = new_placeholder();

  reader.attempt([&] {
    if (!can_integrate())
      key_.reject("this build has no `ode`: build Ravine again with SUNDIALS installed");
    const Reader::Keys keys(reader, reader.setup.problem()["ode"], "`ode`",
                            {"states", "time", "from", "tolerance", "max_step"});
    reader.attempt([&] { read_settings(keys); });
    const Node states = keys["states"];
    if (!states.is_map() || states.size() == 0) {
      (states ? states : key_)
          .reject(
              "`ode` needs `states`, with a line such as `A: {initial: 1, rate: -k*A}` for each");
    }
    for (const Entry& entry : reader.entries(states)) reader.attempt([&] { declare(entry); });
  });
}

void OdeReader::read_settings(const Reader::Keys& keys) {
  if (const Node time = keys["time"]) {
    if (!time.is_scalar() || time.is_number()) time.reject("`time` takes a name, such as `t`");
    stated_.time_name = parse_heading(time).name;
  }
  define(stated_.time_name, Symbol::Kind::time, keys["time"] ? keys["time"] : key_).quantity.term =
      stated_.time;
  if (keys["from"]) stated_.from = reader_.number(keys["from"]);
  if (keys["max_step"]) stated_.max_step = reader_.number(keys["max_step"]);
  if (stated_.max_step <= 0) keys["max_step"].reject("`max_step` must be above 0");
  if (keys["tolerance"]) stated_.tolerance = reader_.number(keys["tolerance"]);
  if (stated_.tolerance < 1e-13 || stated_.tolerance > 1e-3) {
    keys["tolerance"].reject("`tolerance` is the relative error of a step, from 1e-13 to 1e-3");
  }
}

void OdeReader::declare(const Entry& entry) {
  Heading heading = parse_heading(entry.key);
  Symbol& symbol = define(heading.name, Symbol::Kind::state, entry.key);
  symbol.state = Symbol::State::broken;
  if (!entry.value) return;
  const Reader::Keys keys(reader_, entry.value, "a state", {"initial", "rate"});
  if (!keys.has("initial") || !keys.has("rate")) {
    entry.key.reject("a state needs its `initial` value and its `rate` of change");
  }
  reader_.bind(heading);
  const std::size_t first_state = stated_.states.size();
  add_states(symbol.quantity, heading.ranges, heading.name, entry.key);
  declarations_.push_back({std::move(heading), keys["initial"], keys["rate"], first_state});
  symbol.state = Symbol::State::ready;
}

void OdeReader::add_states(Quantity& quantity, std::span<const Syntax> ranges,
                           const std::string& name, Node key) {
  if (ranges.empty()) {
    if (stated_.states.size() == state_limit)
      key.reject("there are more states than the limit of " + std::to_string(state_limit));
    quantity.term = new_placeholder();
    return stated_.states.push_back({name, declarations_.size(), quantity.term});
  }
  quantity.is_list = true;
  reader_.unroller.for_each(ranges[0], [&](std::int64_t index) {
    if (quantity.items.empty()) quantity.first_index = index;
    add_states(quantity.items.emplace_back(), ranges.subspan(1),
               name + '[' + std::to_string(index) + ']', key);
  });
}

Symbol& OdeReader::define(const std::string& name, Symbol::Kind kind, Node where) {
  const Symbol* earlier = reader_.scope.find(name);
  if (earlier != nullptr && earlier->kind != Symbol::Kind::built_in) {
    where.reject(quote(name) + " is already " + describe(earlier->kind) + ": choose another name" +
                 (kind == Symbol::Kind::time ? " for the time, as in `time: tau`" : ""));
  }
  return reader_.scope.define(name, kind);
}

Term OdeReader::new_placeholder() {
  return reader_.graph.call(placeholder_, static_cast<double>(placeholders_++));
}

void OdeReader::read_equations() {
  if (phase_ != Phase::declared) return;
  phase_ = Phase::reading;
  for (const Declaration& declaration : declarations_) {
    for (const bool of_rates : {false, true})
      reader_.attempt([&] { read_formulas(declaration, of_rates); });
  }
  phase_ = Phase::read;
  if (!reader_.has_faults()) reader_.attempt([this] { make_system(); });
}

void OdeReader::read_formulas(const Declaration& declaration, bool of_rates) {
  const std::vector<Syntax>& ranges = declaration.heading.ranges;
  const Syntax formula = reader_.read(of_rates ? declaration.rate : declaration.initial, ranges);
  if (!of_rates && formula.is_timed)
    formula.reject("an initial value cannot use the time or a state");
  std::size_t next = declaration.first_state;
  reader_.for_each(ranges, [&](const std::string&) {
    StatedEquations::State& state = stated_.states[next++];
    (of_rates ? state.rate : state.initial) = reader_.term(formula);
  });
}

void OdeReader::make_system() {
  if (stated_.states.empty()) key_.reject("`ode` has no states: its ranges are empty");
  const auto system = std::make_shared<System>(reader_.setup, reader_.graph, stated_);
  const Equations& equations = system->equations();
  if (equations.states() * equations.variables() > sensitivity_limit) {
    key_.reject("the states times the variables that they depend on are more than the limit of " +
                std::to_string(sensitivity_limit));
  }
  for (const std::size_t input : equations.parameters()) {
    const Term parameter = reader_.graph.input(input);
    parameters_ = parameters_ ? reader_.graph.pair(*parameters_, parameter) : parameter;
  }
  for (std::size_t state = 0; state < equations.states(); ++state)
    callees_.push_back(system->callee_of(state));
  system_ = system;
}

/// Makes the timed part of `timed` again, with the solution at `time` in place of the placeholders.
Term OdeReader::at_time(const Syntax& moment, Term timed, Term time) {
  if (timed.known() || !system_) return timed;
  Graph& graph = reader_.graph;
  std::map<Id, Term> remade;
  for (std::vector<Id> open{timed.id}; !open.empty();) {
    const Id id = open.back();
    open.pop_back();
    if (is_timed(id) && remade.emplace(id, 0).second)
      open.insert(open.end(), {graph[id].a, graph[id].b});
  }
  reader_.unroller.spend(moment,
                         std::ssize(remade) * (1 + std::ssize(system_->equations().parameters())));
  const auto now = [&](Id id) { return is_timed(id) ? remade.at(id) : graph.term(id); };
  for (auto& [id, term] : remade) {
    const Vertex v = graph[id];
    term = is_placeholder(id) ? solution_at(id, time)
           : v.op == Op::call ? graph.call(Callee::Pointer(graph.callee(id)), now(v.b))
           : v.op == Op::pair ? graph.pair(now(v.a), now(v.b))
                              : graph.apply(v.op, now(v.a), now(v.b));
  }
  return now(timed.id);
}

Term OdeReader::solution_at(Id placeholder, Term time) {
  Graph& graph = reader_.graph;
  const auto number = static_cast<std::size_t>(graph.term(graph[placeholder].b).value);
  if (number == 0) return time;
  return graph.call(callees_[number - 1], parameters_ ? graph.pair(*parameters_, time) : time);
}

bool OdeReader::is_placeholder(Id id) const {
  return reader_.graph[id].op == Op::call && reader_.graph.callee(id) == placeholder_;
}

bool OdeReader::is_timed(Id id) {
  for (auto next = static_cast<Id>(timed_.size()); next <= id; ++next) {
    const Vertex& v = reader_.graph[next];
    timed_.push_back(!is_leaf(v.op) && (is_placeholder(next) || timed_[v.a] || timed_[v.b]));
  }
  return timed_[id];
}

std::vector<Term> OdeReader::times() {
  const Graph& graph = reader_.graph;
  std::vector<Term> found;
  for (Id id = 0; id < graph.size(); ++id) {
    if (graph[id].op != Op::call || graph.callee(id)->is_flat() || is_timed(id)) continue;
    const Id list = graph[id].b;
    found.push_back(graph.term(parameters_ ? graph[list].b : list));
  }
  return found;
}

}  // namespace ravine::formula
