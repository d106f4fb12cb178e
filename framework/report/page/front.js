// A Pareto front, in a chosen pair of its criteria.

/**
 * @param {Selected} page
 * @param {Result} result
 */
function drawFront(page, result) {
  const stage = stageWith(result, "front");
  /** @type {{x: Record<string, number>, criteria: Record<string, number>}[]} */
  const front = stage && stage.findings ? stage.findings.front : [];
  const names = front.length > 0 && front[0].criteria ? Object.keys(front[0].criteria) : [];
  if (names.length < 2) return;
  const designs = [...front].sort((a, b) => a.criteria[names[0]] - b.criteria[names[0]]);
  const variables = Object.keys(front[0].x).slice(0, 12);

  const part = section(page, "The Pareto front", "front");
  const controls = part.append("div").attr("class", "controls");
  const halves = columns(part);
  const [left, right] = [halves.append("div"), halves.append("div")];
  const view = {pair: [0, 1], chosen: -1};
  const redraw = () => {
    left.selectAll("*").remove();
    const shown = view.pair.map((k) => names[k]);
    const points = designs.map((design) => shown.map((name) => design.criteria[name]));
    const [x, y] = shown.map((label, k) => ({
      label,
      domain: padded(points.map((point) => point[k])),
    }));
    chart(left, {x, y, aspect: 0.6}, (frame) => {
      if (names.length === 2) line(frame, points, grey).classed("broken", true);
      if (view.chosen >= 0) dots(frame, [points[view.chosen]], accent, 16);
      dots(frame, points, blue, 8).classed("designs", true);
      star(
        frame,
        shown.map((name) => Number(result.outputs[name]))
      );
    });
    note(
      left,
      "At no dot can one criterion gain unless another loses. The star is the answer: a compromise."
    );
  };
  if (names.length > 2) {
    pairChooser(controls, names, (pair) => {
      view.pair = pair;
      redraw();
    });
  }
  redraw();
  const rows = table(
    right,
    [...names, ...variables],
    designs.map((design) => [
      ...names.map((name) => design.criteria[name]),
      ...variables.map((name) => design.x[name]),
    ])
  );
  rows.classed("pick", true).on("click", (/** @type {number} */ chosen) => {
    view.chosen = chosen;
    rows.classed("current", (/** @type {number} */ row) => row === chosen);
    redraw();
  });
}
