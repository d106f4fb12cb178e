// The best value and its violation against the cost, coloured by the stage that was at work.

/**
 * Draws a staircase up to the end of the run, each stretch in its stage's colour.
 * @param {Frame} frame
 * @param {number[][]} steps Each [cost, value, 1 if it is not feasible].
 * @param {Report} report
 */
function drawByStage(frame, steps, report) {
  const {points, turns: firstTurns} = report.kept.evaluations;
  const turns = [...firstTurns, ...points].sort((a, b) => a[0] - b[0]);
  const costs = [
    ...new Set([...turns.map(([cost]) => cost), ...steps.map(([cost]) => cost), costOf(report)]),
  ]
    .sort(d3.ascending)
    .filter((cost) => cost >= steps[0][0]);
  /** @type {Map<string, Figure[][]>} */
  const strokes = new Map();
  let before = steps[0];
  costs.forEach((cost, i) => {
    const now = latestAt(steps, cost) || before;
    const key = `${(latestAt(turns, cost) || [0, -1])[1]} ${before[2]}`;
    const stroke = strokes.get(key) || [];
    const from = costs[Math.max(i - 1, 0)];
    const last = stroke[stroke.length - 1];
    if (!last || last[0] !== from) stroke.push([null, null], [from, before[1]]);
    stroke.push([cost, before[1]], [cost, now[1]]);
    strokes.set(key, stroke);
    before = now;
  });
  strokes.forEach((stroke, key) => {
    const [stage, isBroken] = key.split(" ").map(Number);
    line(frame, stroke, colourAt(stage))
      .attr("stroke-width", 2.2)
      .classed("broken", isBroken === 1);
  });
}

const BOUND_COLOUR = "var(--muted)";

/**
 * The bound as a staircase, from where it first comes near the values.
 * @param {Report} report
 * @param {number[][]} steps
 * @returns {number[][]} Each [cost, bound].
 */
function boundStairs(report, steps) {
  const bounds = report.result.bound_history || [];
  const final = steps[steps.length - 1][1];
  const distances = bounds.map(([, bound]) => Math.abs(bound - final));
  const reach = Math.max(
    3 * (d3.max(steps.map(([, value]) => Math.abs(value - final))) || 0),
    3 * (d3.median(distances) || 0)
  );
  const near = bounds.filter((_, i) => distances[i] <= reach);
  return near.flatMap(([cost, bound], i) => [
    [Math.max(cost, steps[0][0]), bound],
    [Math.max(i + 1 < near.length ? near[i + 1][0] : costOf(report), steps[0][0]), bound],
  ]);
}

/**
 * @param {Selected} parent
 * @param {Report} report
 * @param {number[][]} steps
 * @param {AxisSpec} x
 * @param {boolean} asGap
 */
function drawValues(parent, report, steps, x, asGap) {
  const final = steps[steps.length - 1][1];
  const gaps = steps.map(([, value]) => Math.abs(value - final)).filter((gap) => gap > 0);
  const floor = Math.max(d3.min(gaps) || 1, 1e-16 * (d3.max(gaps) || 1)) / 10;
  const shown = steps.map(([cost, value, isBroken]) => [
    cost,
    asGap ? Math.max(Math.abs(value - final), floor) : value,
    isBroken,
  ]);
  const bounds = asGap ? [] : boundStairs(report, steps);
  const values = [...shown, ...bounds].map(([, value]) => value);
  const y = asGap
    ? {label: "distance from the final value", domain: logPadded(values), log: true}
    : {label: "best value", domain: padded(values)};
  chart(parent, {x, y, aspect: 0.42}, (frame) => {
    if (bounds.length > 0) line(frame, bounds, BOUND_COLOUR);
    drawByStage(frame, shown, report);
  });
}

/**
 * @param {Selected} parent
 * @param {Report} report
 * @param {AxisSpec} x
 */
function drawViolations(parent, report, x) {
  const {outline} = report;
  // Below the strictest tolerance a point is feasible, whichever constraint it breaks most.
  const tolerance = d3.min(outline.constraints.map((row) => row.tolerance)) || toleranceOf(outline);
  const steps = report.kept.evaluations.records.map(([cost, , , violation]) => [
    cost,
    Math.max(violation, tolerance / 10),
    0,
  ]);
  const domain = logPadded([
    tolerance / 10,
    10 * tolerance,
    ...steps.map(([, violation]) => violation),
  ]);
  chart(parent, {x, y: {label: "violation", domain, log: true}, aspect: 0.42}, (frame) => {
    rule(frame, tolerance);
    drawByStage(frame, steps, report);
  });
}

/**
 * @param {Selected} page
 * @param {Report} report
 */
function drawHistory(page, report) {
  const {outline, result, kept} = report;
  const {records, stages} = kept.evaluations;
  // The journal has the model's own objective, which is not that of a restated problem.
  const isFromResult = records.length === 0 || (outline.restated && result.status !== "unfinished");
  const steps = isFromResult
    ? result.history.map(([cost, value]) => [cost, value, 0])
    : records.map(([cost, , value]) => [cost, value, Number(!isFeasibleAt(kept, cost))]);
  // A compromise is measured anew as its front grows, which may leave it no history to show.
  if (steps.length === 0 || (steps.length === 1 && isFromResult && kept.front)) return;

  const part = section(page, "Progress", "history");
  const controls = part.append("div").attr("class", "controls");
  const charts = columns(part);
  const hasViolations = kept.constraint_count > 0 && !isFromResult;
  const view = {isLog: costOf(report) > Math.max(500, 20 * steps[0][0]), asGap: false};
  const redraw = () => {
    charts.selectAll("*").remove();
    const cost = Math.max(costOf(report), 2);
    const x = {
      label: "cost",
      domain: view.isLog ? logPadded([steps[0][0], cost]) : [0, 1.02 * cost],
      log: view.isLog,
      whole: true,
    };
    const [left, right] = [charts.append("div"), charts.append("div")];
    drawValues(left, report, steps, x, view.asGap);
    if (hasViolations) drawViolations(right, report, x);
    else drawValues(right, report, steps, x, true);
  };
  chooser(controls, "cost", ["linear", "logarithmic"], Number(view.isLog), (choice) => {
    view.isLog = choice === 1;
    redraw();
  });
  if (hasViolations) {
    chooser(controls, "value", ["as it is", "distance from the final"], 0, (choice) => {
      view.asGap = choice === 1;
      redraw();
    });
  }
  redraw();
  legend(
    part,
    stages.map((name, i) => [name || "start", colourAt(i)])
  );
  note(
    part,
    "On a logarithmic axis, zero is drawn at the foot." +
      (result.bound_history ? " The grey line is the bound, which no feasible point beats." : "") +
      (outline.restated && isFromResult
        ? " The value is that of the problem as a stage restated it."
        : "") +
      (hasViolations
        ? " The value is dotted while its point is not feasible." +
          " The dashed line is the strictest tolerance."
        : "")
  );
}
