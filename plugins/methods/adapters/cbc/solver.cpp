#include "solver.hpp"

#include <CbcEventHandler.hpp>
#include <CbcHeuristic.hpp>
#include <CbcHeuristicFPump.hpp>
#include <CbcHeuristicRINS.hpp>
#include <CbcModel.hpp>
#include <CglClique.hpp>
#include <CglFlowCover.hpp>
#include <CglGomory.hpp>
#include <CglKnapsackCover.hpp>
#include <CglMixedIntegerRounding2.hpp>
#include <CglProbing.hpp>
#include <ClpEventHandler.hpp>
#include <OsiClpSolverInterface.hpp>

namespace ravine::cbc {
namespace {

/// Tighter than Cbc's own, since a switch that is nearly off still lets something through.
constexpr double integer_tolerance = 1e-9;
constexpr double primal_tolerance = 1e-8;
constexpr int kept_solutions = 5;
constexpr int pivots_for_strong_branching = 25;
/// Above this, each pass of cuts at the root takes as long as many nodes.
constexpr int most_rows_for_many_passes = 1000;

double finite_for_coin(double number) { return std::clamp(number, -COIN_DBL_MAX, COIN_DBL_MAX); }

class PivotHandler : public ClpEventHandler {
 public:
  explicit PivotHandler(const Watcher& watcher) : watcher_(&watcher) {}
  ClpEventHandler* clone() const override { return new PivotHandler(*this); }

  int event(Event which) override {
    constexpr int stop = 0;
    constexpr int go_on = -1;
    return which == endOfIteration && watcher_->must_stop() ? stop : go_on;
  }

 private:
  const Watcher* watcher_;
};

class NodeHandler : public CbcEventHandler {
 public:
  explicit NodeHandler(const Watcher& watcher) : watcher_(&watcher) {}
  CbcEventHandler* clone() const override { return new NodeHandler(*this); }

  using CbcEventHandler::event;
  CbcAction event(CbcEvent which) override {
    // Heuristics run searches of their own, on other programs, with copies of this handler.
    if (model_->parentModel() == nullptr && (which == node || which == treeStatus)) report(which);
    if (!watcher_->must_stop()) return noAction;
    model_->sayEventHappened();
    return which == node || which == treeStatus ? stop : noAction;
  }

 private:
  void report(CbcEvent which) {
    Search so_far;
    so_far.nodes = model_->getNodeCount();
    if (which == treeStatus) so_far.bound = model_->getBestPossibleObjValue();
    if (const double* best = model_->bestSolution();
        best != nullptr && model_->getObjValue() < told_) {
      told_ = model_->getObjValue();
      so_far.solutions.emplace_back(best, best + model_->getNumCols());
    }
    watcher_->on_progress(so_far);
  }

  const Watcher* watcher_;
  double told_ = infinity;
};

void load(const LinearProgram& program, bool ignores_costs, OsiClpSolverInterface& clp) {
  std::vector<CoinBigIndex> starts{0};
  std::vector<int> lengths;
  std::vector<int> indices;
  Vector weights;
  Vector row_lower;
  Vector row_upper;
  for (const LinearProgram::Row& row : program.rows) {
    indices.insert(indices.end(), row.columns.begin(), row.columns.end());
    weights.insert(weights.end(), row.weights.begin(), row.weights.end());
    starts.push_back(static_cast<CoinBigIndex>(indices.size()));
    lengths.push_back(static_cast<int>(row.columns.size()));
    row_lower.push_back(finite_for_coin(row.bounds.lower));
    row_upper.push_back(finite_for_coin(row.bounds.upper));
  }
  Vector lower;
  Vector upper;
  Vector costs;
  for (const LinearProgram::Column& column : program.columns) {
    lower.push_back(finite_for_coin(column.bounds.lower));
    upper.push_back(finite_for_coin(column.bounds.upper));
    costs.push_back(ignores_costs ? 0 : column.cost);
  }
  const CoinPackedMatrix matrix(false, static_cast<int>(lower.size()),
                                static_cast<int>(lengths.size()), starts.back(), weights.data(),
                                indices.data(), starts.data(), lengths.data());
  clp.loadProblem(matrix, lower.data(), upper.data(), costs.data(), row_lower.data(),
                  row_upper.data());
  for (std::size_t i = 0; i < lower.size(); ++i) {
    if (program.columns[i].is_integer) clp.setInteger(static_cast<int>(i));
  }
}

/// Cbc copies what it is given.
void add_cuts(CbcModel& model) {
  constexpr int at_the_root = -99;
  CglProbing probing;
  probing.setMaxPass(1);
  probing.setMaxPassRoot(1);
  probing.setMaxProbe(10);
  probing.setMaxLook(10);
  probing.setRowCuts(3);
  model.addCutGenerator(&probing, at_the_root, "probing");
  CglGomory gomory;
  model.addCutGenerator(&gomory, at_the_root, "Gomory");
  CglKnapsackCover covers;
  model.addCutGenerator(&covers, at_the_root, "covers");
  CglClique cliques;
  cliques.setStarCliqueReport(false);
  cliques.setRowCliqueReport(false);
  model.addCutGenerator(&cliques, at_the_root, "cliques");
  CglMixedIntegerRounding2 rounding;
  model.addCutGenerator(&rounding, at_the_root, "rounding");
  CglFlowCover flows;
  model.addCutGenerator(&flows, at_the_root, "flows");
}

void add_heuristics(CbcModel& model, bool has_cutoff) {
  CbcRounding rounding(model);
  model.addHeuristic(&rounding);
  CbcHeuristicFPump pump(model);
  pump.setMaximumPasses(20);
  if (!has_cutoff) model.addHeuristic(&pump);

  CbcHeuristicRINS neighbourhood(model);
  model.addHeuristic(&neighbourhood);
}

Search branch_and_cut(const OsiClpSolverInterface& clp, const Limits& limits,
                      const Watcher& watcher) {
  CbcModel model(clp);
  model.setLogLevel(0);
  const NodeHandler handler(watcher);
  model.passInEventHandler(&handler);
  model.setPrintFrequency(100);  // It is also how often the bound is brought up to date.
  model.setMaximumNodes(static_cast<int>(limits.nodes));
  model.setMaximumSavedSolutions(kept_solutions);
  model.setIntegerTolerance(integer_tolerance);
  model.setCutoffIncrement(least_improvement);
  if (limits.cutoff < infinity) model.setCutoff(limits.cutoff);
  model.setMaximumCutPassesAtRoot(
      limits.is_repeated && clp.getNumRows() > most_rows_for_many_passes ? 3 : 20);
  model.setMaximumCutPasses(1);
  model.setNumberBeforeTrust(limits.is_repeated ? 2 : 5);
  model.solver()->setIntParam(OsiMaxNumIterationHotStart, pivots_for_strong_branching);
  add_cuts(model);
  add_heuristics(model, limits.cutoff < infinity);
  model.branchAndBound();

  Search search;
  search.nodes = model.getNodeCount();
  search.pivots = model.getIterationCount() + model.numberStrongIterations();
  for (int k = 0; k < model.numberSavedSolutions(); ++k)
    search.solutions.emplace_back(model.savedSolution(k),
                                  model.savedSolution(k) + clp.getNumCols());
  if (model.isProvenOptimal() || model.isProvenInfeasible()) {
    search.end = Search::End::complete;
    search.bound = search.solutions.empty() ? limits.cutoff : model.getObjValue();
  } else if (model.isNodeLimitReached()) {
    search.end = Search::End::limit;
    search.bound = std::min(model.getBestPossibleObjValue(), limits.cutoff);
  }
  return search;
}

void silence(OsiClpSolverInterface& clp) {
  clp.messageHandler()->setLogLevel(0);
  clp.getModelPtr()->setLogLevel(0);
  clp.setHintParam(OsiDoReducePrint, true, OsiHintTry);
}

/// Clp may lose a feasible set that is as thin as its tolerance. So it is asked again, afresh and
/// with a far wider one, before a user is told that there is no solution.
bool is_surely_infeasible(const LinearProgram& program, const Watcher& watcher) {
  OsiClpSolverInterface clp;
  silence(clp);
  clp.setDblParam(OsiPrimalTolerance, 100 * primal_tolerance);
  load(program, /*ignores_costs=*/true, clp);
  const PivotHandler handler(watcher);
  clp.getModelPtr()->passInEventHandler(&handler);
  clp.getModelPtr()->primal();
  return clp.isProvenPrimalInfeasible();
}

}  // namespace

Search search(const LinearProgram& program, const Limits& limits, const Watcher& watcher) {
  OsiClpSolverInterface clp;
  silence(clp);
  clp.setDblParam(OsiPrimalTolerance, primal_tolerance);
  load(program, limits.ignores_costs, clp);
  const PivotHandler handler(watcher);
  clp.getModelPtr()->passInEventHandler(&handler);
  ClpSolve method;
  method.setSpecialOption(2, 1);  // Leave Ctrl-C to the host.
  clp.setSolveOptions(method);

  clp.initialSolve();
  // The dual simplex method works inside a large box of its own, so the primal has the last word.
  if (!clp.isProvenOptimal() && !watcher.must_stop()) clp.getModelPtr()->primal();
  Search root;
  root.pivots = clp.getIterationCount();
  if (clp.isProvenDualInfeasible()) {
    root.end = Search::End::unbounded;
  } else if (clp.isProvenPrimalInfeasible() && !limits.is_repeated &&
             !is_surely_infeasible(program, watcher)) {
    root.end = Search::End::abandoned;
  } else if (clp.isProvenPrimalInfeasible() ||
             (clp.isProvenOptimal() && clp.getObjValue() > limits.cutoff)) {
    root.end = Search::End::complete;
    root.bound = limits.cutoff;
  } else if (clp.isProvenOptimal() && !program.has_integers()) {
    root.end = Search::End::complete;
    root.bound = clp.getObjValue();
    root.solutions.emplace_back(clp.getColSolution(), clp.getColSolution() + clp.getNumCols());
  } else if (clp.isProvenOptimal()) {
    root.bound = clp.getObjValue();
    watcher.on_progress(root);
    Search tree = branch_and_cut(clp, limits, watcher);
    tree.pivots += root.pivots;
    return tree;
  }
  return root;
}

}  // namespace ravine::cbc
