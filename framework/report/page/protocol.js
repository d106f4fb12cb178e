// The protocol: all that the run was told, as it was resolved, and all that its stages found.

/**
 * @param {Selected} parent
 * @param {PlannedStage} stage
 * @param {string} role
 */
function drawPlannedStage(parent, stage, role) {
  const block = parent.append("div").attr("class", "planned");
  const title = block.append("p");
  if (role) title.append("span").attr("class", "note").text(`${role}: `);
  title.append("strong").text(stage.name);
  prose(title.append("span").attr("class", "note"), ` ${stage.summary}`);
  const options = block.append("dl").attr("class", "options");
  for (const {name, value, given, about} of stage.options) {
    options.append("dt").text(name);
    options
      .append("dd")
      .classed("given", given)
      .text(value === null ? "not set" : value);
    prose(options.append("dd").attr("class", "note"), about || "");
  }
  for (const child of stage.children) {
    for (const inner of child.stages) drawPlannedStage(block, inner, child.option);
  }
}

/**
 * @param {Selected} parent
 * @param {Findings} findings
 */
function drawFindings(parent, findings) {
  const isMap = (/** @type {unknown} */ value) =>
    value !== null && typeof value === "object" && !Array.isArray(value);
  for (const [key, value] of Object.entries(findings)) {
    const name = key.replace(/_/g, " ");
    if (!Array.isArray(value) || !isMap(value[0])) {
      note(parent, `${name}: ${inline(value)}`);
    } else if (key !== "starts" && key !== "front") {
      const heads = Object.keys(value[0]);
      note(parent, `${name}:`);
      table(
        parent,
        heads,
        value.map((row) => heads.map((head) => (row || {})[head]))
      );
    }
  }
}

/**
 * @param {Selected} page
 * @param {Report} report
 */
function drawProtocol(page, {outline, result}) {
  const part = section(page, "Protocol", "protocol");
  const halves = columns(part);
  const [left, right] = [halves.append("div"), halves.append("div")];
  left.append("h3").text("The run file");
  left.append("pre").text(outline.run_file);
  right.append("h3").text("Settings and counts");
  const list = right.append("dl").attr("class", "options settings");
  const counts = Object.entries(result.evaluations).map(([name, n]) => [`evaluations.${name}`, n]);
  for (const [name, value] of [
    ...Object.entries(outline.settings),
    ...counts,
    ["version", outline.version],
  ]) {
    list.append("dt").text(name);
    list.append("dd").text(value === null ? "none" : String(value));
  }

  part.append("h3").text("Every option, with those that were given in bold");
  if (outline.model) drawPlannedStage(part, outline.model, "model");
  for (const stage of outline.pipeline) drawPlannedStage(part, stage, "");
  for (const stage of outline.verify || []) drawPlannedStage(part, stage, "final check");

  const stages = allStages(result.stages);
  if (stages.length > 0) part.append("h3").text("How each stage ended");
  for (const stage of stages) {
    const block = part.append("div").attr("class", "planned");
    const title = block.append("p");
    title.append("strong").text(stage.name);
    const which = stage.runs > 1 ? `, in the last of ${stage.runs} runs` : "";
    prose(title, `${which}: ${[stage.status, stage.message].filter(Boolean).join("; ")}`);
    drawFindings(block, stage.findings || {});
  }
}
