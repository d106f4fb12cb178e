// The pipeline as a diagram: each stage a box, with the stages that it ran inside it.

/**
 * Each stage at any depth, the outer first.
 * @param {StageResult[]} stages
 * @returns {StageResult[]}
 */
function allStages(stages) {
  return stages.flatMap((stage) => [stage, ...allStages(stage.stages || [])]);
}

/**
 * The first stage that published `key`.
 * @param {Result} result
 * @param {string} key
 */
function stageWith(result, key) {
  return allStages(result.stages).find(
    (stage) => stage.findings && Array.isArray(stage.findings[key])
  );
}

/**
 * @param {Selected} page
 * @param {Report} report
 */
function drawPipeline(page, report) {
  const {result} = report;
  if (result.stages.length === 0) return;
  const part = section(page, "Pipeline", "pipeline");
  const [first] = report.kept.evaluations.records;
  const beginsFeasible = !first || isFeasibleAt(report.kept, first[0]);
  const before = beginsFeasible && result.history.length > 0 ? result.history[0][1] : null;
  drawStages(part, report, result.stages, before);
  note(
    part,
    "The bar is a stage's share of the cost. Its gain is from the best feasible value before it " +
      "first ran, or else the run's first, to the best that it saw." +
      (result.status === "unfinished"
        ? " Until the run ends, the figures of repeated stages are estimates."
        : "")
  );
}

/**
 * @param {Selected} parent
 * @param {Report} report
 * @param {StageResult[]} stages
 * @param {Figure} before
 */
function drawStages(parent, report, stages, before) {
  const sign = report.outline.maximize && !report.outline.restated ? -1 : 1;
  const row = parent.append("ol").attr("class", "stages");
  let best = before;
  for (const stage of stages) {
    const colour = colourAt(report.kept.evaluations.stages.indexOf(stage.name));
    const box = row
      .append("li")
      .append("div")
      .attr("class", "stage")
      .style("border-top-color", colour);
    const title = box.append("p").attr("title", stage.message);
    title
      .append("strong")
      .text(stage.name + (stage.runs > 1 ? ` ×${stage.runs.toLocaleString("en")}` : ""));
    title
      .append("span")
      .attr("class", `tag ${(verdicts[stage.status] || [])[1]}`)
      .text(stage.status);
    box
      .append("div")
      .attr("class", "share")
      .append("i")
      .style("background", colour)
      .style("width", `${(100 * stage.cost) / Math.max(costOf(report), 1)}%`);

    // A result of the first release had one tolerance, and did not say `feasible` of a stage.
    const {feasible = Number(stage.violation) <= toleranceOf(report.outline)} = stage;
    const isBroken = stage.violation !== null && !feasible;
    // Within a stage that restates the problem, values may be of either problem.
    const isComparable = !report.outline.restated || stages === report.result.stages;
    const value = isBroken || !isComparable ? null : stage.objective;
    const gain = value === null || best === null ? null : Math.max(0, sign * (best - value));
    const facts = [`cost ${stage.cost.toLocaleString("en")}`];
    if (isBroken) facts.push(`violation ${figure(stage.violation, 2)}`);
    if (gain !== null) facts.push(`gain ${figure(gain, 4)}`);
    if (value !== null && best === null) facts.push("first to be feasible");
    if (value !== null) facts.push(`best ${figure(value)}`);
    note(box, facts.join(" · "));
    if (stage.stages && stage.stages.length > 0) drawStages(box, report, stage.stages, best);
    if (value !== null && (best === null || sign * value < sign * best)) best = value;
  }
}
