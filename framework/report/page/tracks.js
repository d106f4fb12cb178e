// Turns the stages' runs into tracks: the sequences of iterations that the slider steps through.

/**
 * The last of `points` with at most this cost.
 * @param {number[][]} points
 * @param {number} cost
 * @returns {number[] | undefined}
 */
function latestAt(points, cost) {
  return points[d3.bisector((/** @type {number[]} */ point) => point[0]).right(points, cost) - 1];
}

/**
 * @param {Report} report
 * @returns {Track}
 */
function recordTrack({kept}) {
  const hasViolations = kept.constraint_count > 0;
  return {
    group: "the whole run",
    label: "each new best point",
    columns: [
      "k",
      "cost",
      "objective",
      ...(hasViolations ? ["violation"] : []),
      ...kept.axes.map((axis) => axis.name),
    ],
    steps: kept.evaluations.records.map(([cost, , objective, violation, ...at], i) => ({
      cost,
      at,
      cells: [i + 1, cost, objective, ...(hasViolations ? [violation] : []), ...at],
    })),
    from: 0,
    isPath: true,
    isThinned: kept.evaluations.records.length > 1000,
  };
}

/**
 * Of a step or a gradient that has all but vanished, only the size is of interest.
 * @param {number} quantity
 * @returns {Figure}
 */
function shortened(quantity) {
  return rounded(quantity, Math.abs(quantity) < 0.01 ? 3 : 6);
}

/**
 * A run's rows as one track.
 * @param {Kept} kept
 * @param {StageRun} run
 * @param {Set<string>} evaluated The places that were.
 * @returns {Track}
 */
function trackOf(kept, run, evaluated) {
  /** @type {Map<number, {variables: string[], quantities: string[]}>} */
  const headings = new Map(
    [...new Set(run.rows.map((row) => row[3]))].map((id) => [
      id,
      JSON.parse(kept.headings[id] || '{"variables": [], "quantities": []}'),
    ])
  );
  const variables = [...new Set([...headings.values()].flatMap((heading) => heading.variables))];
  const quantities = [...new Set([...headings.values()].flatMap((heading) => heading.quantities))];
  const steps = run.rows.map(([number, cost, objective, id, ...numbers]) => {
    const heading = headings.get(id) || {variables: [], quantities: []};
    const pick = (
      /** @type {string[]} */ names,
      /** @type {string[]} */ from,
      /** @type {number} */ offset
    ) => names.map((name) => (from.includes(name) ? numbers[offset + from.indexOf(name)] : NaN));
    const at = pick(
      kept.axes.map((axis) => axis.name),
      heading.variables,
      0
    );
    const cells = [
      number,
      cost,
      objective,
      ...pick(variables, heading.variables, 0),
      ...pick(quantities, heading.quantities, heading.variables.length).map(shortened),
    ];
    return {cost, cells, at: at.every(Number.isFinite) ? at : null};
  });

  // Under a transform the names may be the user's and the units not: the journal tells which.
  const placed = steps.filter((step) => step.at !== null);
  const confirmed = placed.filter((step) => evaluated.has(String(step.at)));
  const isPath = placed.length > 0 && (run.own || confirmed.length > 0.75 * placed.length);
  for (const step of isPath ? [] : steps) {
    const latest = latestAt(kept.evaluations.points, step.cost);
    step.at = latest ? latest.slice(4) : null;
  }
  const first = kept.evaluations.points[0];
  return {
    group: run.name,
    label: run.name,
    columns: [
      "k",
      "cost",
      "objective",
      ...variables,
      ...quantities.map((name) => name.replace(/_/g, " ")),
    ],
    steps,
    from: run.from,
    isPath,
    isThinned: run.rows[run.rows.length - 1][0] > run.rows.length,
    run,
    origin: run.from === 0 && run.job === 1 && first ? first.slice(4) : undefined,
  };
}

/**
 * A stage that reports a quantity `start` has a track for each.
 * @param {Track} track
 * @returns {Track[]}
 */
function splitByStart(track) {
  const column = track.columns.lastIndexOf("start");
  /** @type {Track[]} */
  const parts = [];
  track.steps.forEach((step, i) => {
    const start = Number(step.cells[column]);
    if (parts.length === 0 || parts[parts.length - 1].start !== start) {
      const from = i === 0 ? track.from : track.steps[i - 1].cost;
      parts.push({
        ...track,
        label: `${track.label}, start ${start}`,
        steps: [],
        start,
        from,
        origin: undefined,
      });
    }
    parts[parts.length - 1].steps.push(step);
  });
  return parts;
}

/**
 * @param {Report} report
 * @returns {Track[]}
 */
function tracksOf(report) {
  const {kept} = report;
  const runs = new Map(kept.runs.map((run) => [run.id, run]));
  const lineage = (/** @type {StageRun | undefined} */ run) => {
    const chain = [];
    for (let at = run; at; at = runs.get(at.parent)) chain.unshift(at);
    return chain;
  };
  const evaluated = new Set(kept.evaluations.points.map((point) => String(point.slice(4))));
  const hasManyJobs = new Set(kept.runs.filter((run) => run.job > 1).map((run) => run.parent));
  const tracks = kept.runs
    .filter((run) => run.rows.length > 0)
    .flatMap((run) => {
      const track = trackOf(kept, run, evaluated);
      const chain = lineage(run);
      const jobs = chain.filter((link) => hasManyJobs.has(link.parent)).map((link) => link.job);
      track.group = chain.map((link) => link.name).join(" › ");
      if (jobs.length > 0) track.label += `, run ${jobs.join(".")}`;
      const heading = JSON.parse(kept.headings[run.rows[0][3]] || '{"quantities": []}');
      return heading.quantities.includes("start") ? splitByStart(track) : [track];
    });
  linkStarts(report, tracks, lineage);
  return [recordTrack(report), ...tracks].filter((track) => track.steps.length > 0);
}

/**
 * Leaves `start` set only on the tracks of the table of starts, and gives them their origins.
 * @param {Report} report
 * @param {Track[]} tracks
 * @param {(run?: StageRun) => StageRun[]} lineage
 */
function linkStarts({outline, result, kept}, tracks, lineage) {
  const stage = stageWith(result, "starts");
  // The table is that of the stage's last run.
  const own = kept.runs.filter((run) => stage && run.name === stage.name);
  const owner = stage && own.length === stage.runs ? own[own.length - 1] : undefined;
  const free = outline.variables
    .filter((v) => v.lower === null || v.lower !== v.upper)
    .map((v) => v.name);
  for (const track of tracks) {
    const child = owner && lineage(track.run).find((link) => link.parent === owner.id);
    if (track.run !== owner) track.start = child && child.job;
    /** @type {Start | undefined} */
    const row = stage && stage.findings && track.start && stage.findings.starts[track.start - 1];
    if (row && owner && owner.own && (track.run === owner || track.run === child)) {
      track.origin = kept.axes.map((axis) => row.from[free.indexOf(axis.name)]);
    }
  }
}

/**
 * The one that shows the search best: a path in the user's variables, and long.
 * @param {Track[]} tracks
 * @returns {Track}
 */
function mainTrack(tracks) {
  const weight = (/** @type {Track} */ track) =>
    (track.isPath ? 1 : 1e-6) *
    (track.run && !track.run.own ? 0.1 : 1) *
    (track.run && track.run.name !== "verify" ? track.steps.length : 1.5);
  return tracks.reduce((best, track) => (weight(track) > weight(best) ? track : best));
}
