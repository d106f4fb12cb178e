// A run that has no result yet, or was killed: what its journal tells, in the form of a result.

/**
 * @param {Outline} outline
 * @param {Kept} kept
 * @returns {Result}
 */
function resultSoFar(outline, kept) {
  const {records, constraints, cost} = kept.evaluations;
  const [, , objective = null, violation = null] = records[records.length - 1] || [];
  const feasible = isFeasibleAt(kept, cost);
  return {
    status: "unfinished",
    message: "",
    objective,
    feasible,
    violation,
    constraints: outline.constraints.slice(0, constraints.length).map((constraint, j) => ({
      ...constraint,
      margin: 0 - (constraint.equality ? Math.abs(constraints[j]) : constraints[j]),
    })),
    outputs: {},
    evaluations: {},
    history: records
      .filter((record) => isFeasibleAt(kept, record[0]))
      .map((record) => [record[0], record[2]]),
    stages: stagesSoFar(
      kept.runs,
      new Set([0]),
      cost,
      feasible && !outline.restated ? objective : null
    ),
    warnings: [],
    seconds: null,
  };
}

/**
 * The runs that these parents began, summed by name.
 * @param {StageRun[]} runs
 * @param {Set<number>} parents
 * @param {number} cost
 * @param {Figure} best
 * @returns {StageResult[]}
 */
function stagesSoFar(runs, parents, cost, best) {
  const children = runs.filter((run) => parents.has(run.parent));
  const endOf = (/** @type {StageRun} */ run) =>
    run.to === null ? Math.max(cost, run.from) : run.to;
  return [...new Set(children.map((run) => run.name))].map((name) => {
    const own = children.filter((run) => run.name === name);
    const last = own[own.length - 1];
    // Runs that go side by side share their stretch of the cost.
    const stretch = d3.max(own, endOf) - own[0].from;
    return {
      name,
      status: last.status || "unfinished",
      message: last.message,
      objective: last.status ? last.after : best,
      violation: null,
      cost: Math.min(
        stretch,
        d3.sum(own, (/** @type {StageRun} */ run) => endOf(run) - run.from)
      ),
      runs: own.length,
      stages: stagesSoFar(runs, new Set(own.map((run) => run.id)), cost, best),
    };
  });
}
