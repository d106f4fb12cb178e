// The verdict, the variables and the constraints.

/**
 * For each status: its headline, its tone, and what it means.
 * @type {Record<string, string[]>}
 */
const verdicts = {
  converged: ["Converged", "good", "The search met its own tests at a feasible point."],
  target: ["Target reached", "good", "A feasible point reached the target, so the search stopped."],
  budget: [
    "Budget spent",
    "fair",
    "This is the best feasible point found in time. A better one may exist.",
  ],
  stalled: [
    "Stalled",
    "fair",
    "The search could get no further, but this point is not shown to be an optimum.",
  ],
  infeasible: ["Infeasible", "bad", "No point met all the conditions. This one came nearest."],
  unbounded: [
    "Unbounded",
    "bad",
    "The objective improves without limit. A bound or a constraint may be missing.",
  ],
  failed: ["Failed", "bad", "The run broke off, so this is no answer."],
  interrupted: [
    "Interrupted",
    "fair",
    "This is the best point so far. `ravine resume` goes on with the run.",
  ],
  unfinished: [
    "Unfinished",
    "fair",
    "The run is still going, or was killed. This is its best point so far.",
  ],
};

/**
 * The tolerance as the stages saw it, with each row in a unit of its own. It judges their findings.
 * @param {Outline} outline
 * @returns {number}
 */
function toleranceOf(outline) {
  return outline.settings["problem.tolerance"];
}

/**
 * Whether the record at this cost meets each constraint's own tolerance.
 * @param {Kept} kept
 * @param {number} cost
 * @returns {boolean}
 */
function isFeasibleAt({evaluations}, cost) {
  return evaluations.feasible_from !== null && cost >= evaluations.feasible_from;
}

/**
 * A cell that says how a constraint stands.
 * @param {{equality: boolean, margin: Figure, tolerance?: number}} row
 * @param {Outline} outline
 * @returns {(cell: Selected) => void}
 */
function stateCell({equality, margin, tolerance}, outline) {
  const allowed = tolerance === undefined ? toleranceOf(outline) : tolerance;
  let [state, tone] = [equality ? "met" : "has room", "good"];
  if (margin === null || margin < -allowed) [state, tone] = ["broken", "bad"];
  else if (!equality && margin <= allowed) [state, tone] = ["at its limit", "fair"];
  return (cell) => cell.append("span").attr("class", `tag ${tone}`).text(state);
}

/**
 * @param {Report} report
 * @returns {number}
 */
function costOf({result, kept}) {
  const {values, gradients, hessians} = result.evaluations;
  return values === undefined ? kept.evaluations.cost : values + gradients + hessians;
}

/**
 * Sets what stands between backquotes as code.
 * @param {Selected} parent
 * @param {string} text
 */
function prose(parent, text) {
  text.split("`").forEach((part, i) => parent.append(i % 2 === 1 ? "code" : "span").text(part));
}

/**
 * @param {Selected} page
 * @param {string} name
 * @param {string} kind
 * @returns {Selected}
 */
function drawHeader(page, name, kind) {
  document.title = name ? `${name}: ${kind}` : kind;
  const header = page.append("header");
  if (name) header.append("p").attr("class", "kind").text(kind);
  header.append("h1").text(name || kind);
  return header;
}

/**
 * @param {Selected} page
 * @param {Report} report
 */
function drawVerdict(page, report) {
  const {outline, result, kept} = report;
  const [headline, tone, meaning] = verdicts[result.status];
  const box = drawHeader(page, outline.name, "Ravine report")
    .append("div")
    .attr("class", `verdict ${tone}`);
  const words = box.append("div");
  const first = words.append("p");
  first.append("strong").text(`${headline}.`);
  if (result.message)
    prose(first, ` ${result.message[0].toUpperCase()}${result.message.slice(1)}.`);
  prose(
    words.append("p").attr("class", "note"),
    result.objective === null ? "No point has a value." : meaning
  );

  const tiles = [
    [
      outline.maximize && !outline.restated ? "maximized" : "objective",
      figure(result.objective, 9),
    ],
  ];
  if (kept.constraint_count > 0) tiles.push(["violation", figure(result.violation, 2)]);
  tiles.push(["cost", costOf(report).toLocaleString("en")]);
  if (result.seconds !== null) tiles.push(["seconds", figure(result.seconds, 2)]);
  const list = box.append("dl");
  for (const [name, value] of tiles) {
    const tile = list.append("div");
    tile.append("dt").text(name);
    tile.append("dd").text(value);
  }

  const warnings = [...result.warnings];
  if (kept.evaluations.torn)
    warnings.push("The journal is torn, so the last evaluations are missing.");
  if (outline.cut || result.cut)
    warnings.push("Long lists are cut short here; `result.json` has them whole.");
  for (const warning of warnings) prose(page.append("p").attr("class", "warning"), warning);
}

/**
 * @param {Selected} cell
 * @param {Variable} variable
 */
function drawRange(cell, {lower, upper, value = null}) {
  if (lower !== null && lower === upper) return cell.attr("class", "note").text("fixed");
  if (lower === null && upper === null) return cell.attr("class", "note").text("free");
  const range = cell.attr("class", "wide").append("div").attr("class", "range");
  range
    .append("span")
    .classed("held", value === lower)
    .text(lower === null ? "−∞" : figure(lower, 4));
  const bar = range.append("div");
  range
    .append("span")
    .classed("held", value === upper)
    .text(upper === null ? "∞" : figure(upper, 4));
  if (value === null) return cell;
  const isHeld = value === lower || value === upper;
  const isBox = lower !== null && upper !== null;
  const share = isBox ? (value - lower) / (upper - lower) : Number(value === upper);
  bar.classed("open", !isBox);
  if (isBox || isHeld)
    bar
      .append("i")
      .classed("held", isHeld)
      .style("left", `${100 * share}%`);
  return cell;
}

/**
 * @param {Result} result
 * @param {string} name
 * @param {boolean} isBound
 * @returns {Figure}
 */
function multiplierOf(result, name, isBound) {
  const found = (result.active || []).find(
    (row) => row.name === name && row.kind.endsWith("bound") === isBound
  );
  return found ? found.multiplier : null;
}

/**
 * @param {Selected} parent
 * @param {Report} report
 */
function drawVariables(parent, {outline, result, kept}) {
  const part = section(parent, "Variables", "variables");
  const errors = result.standard_errors && new Map(Object.entries(result.standard_errors));
  const hasPrices = (result.active || []).some((row) => row.kind.endsWith("bound"));
  const heads = [
    "name",
    "value",
    ...(errors ? ["standard error"] : []),
    "range",
    ...(hasPrices ? ["multiplier"] : []),
  ];
  // A constant that a stage varied is a variable of the model, but not of the result.
  const isInResult = (/** @type {Variable} */ v) =>
    !result.x || result.cut || v.name.split("[")[0] in result.x || v.name in result.x;
  const shown = outline.variables.filter(isInResult).slice(0, 1000);
  table(
    part,
    heads,
    shown.map((variable) => [
      variable.name,
      variable.value === undefined ? null : variable.value,
      ...(errors ? [errors.get(variable.name) || null] : []),
      (/** @type {Selected} */ cell) => drawRange(cell, variable),
      ...(hasPrices ? [multiplierOf(result, variable.name, true)] : []),
    ])
  );
  if (kept.variable_count > Math.min(outline.variables.length, 1000)) {
    note(part, `The first ${shown.length} of ${counted(kept.variable_count, "variable")}.`);
  }
}

/**
 * @param {Selected} parent
 * @param {Report} report
 */
function drawConstraints(parent, {outline, result}) {
  if (result.constraints.length > 0) {
    const part = section(parent, "Constraints", "constraints");
    table(
      part,
      ["name", "margin", "state", "multiplier"],
      result.constraints.map((row) => [
        row.name,
        rounded(row.margin, 4),
        stateCell(row, outline),
        multiplierOf(result, row.name, false),
      ])
    );
    note(
      part,
      "A multiplier is what the objective gains for each unit by which that limit is relaxed."
    );
  }
  const outputs = Object.entries(result.outputs);
  if (outputs.length > 0) table(section(parent, "Outputs", "outputs"), ["name", "value"], outputs);
}
