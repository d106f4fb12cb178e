// The front, for a person to choose from. Its plots and its table show one choice and one filter.

/**
 * The nearest design that passes the filter, or else the one that is chosen.
 * @param {FrontView} view
 * @param {(design: Design) => number} distance
 * @returns {number}
 */
function nearestDesign(view, distance) {
  const distances = view.front.designs.map((design) =>
    passes(view, design) ? distance(design) : NaN
  );
  const nearest = d3.scan(distances);
  return nearest === undefined ? view.chosen : nearest;
}

/**
 * @param {FrontView} view
 * @param {Design} design
 * @returns {boolean}
 */
function passes(view, design) {
  return view.ranges.every(
    (range, k) => !range || (range[0] <= design.criteria[k] && design.criteria[k] <= range[1])
  );
}

/**
 * @param {Selected} parent
 * @param {FrontView} view
 * @param {number[]} pair
 * @returns {() => void} Shows the view's choice and filter.
 */
function drawFrontPair(parent, view, pair) {
  const {criteria, designs} = view.front;
  const placeOf = (/** @type {Design} */ design) => pair.map((k) => design.criteria[k]);
  const [x, y] = pair.map((k) => ({
    label: criteria[k],
    domain: padded(designs.map((design) => design.criteria[k])),
  }));
  let show = () => {};
  parent.selectAll("*").remove();
  chart(parent, {x, y, aspect: 0.6}, (frame) => {
    const marks = {...frame, plot: frame.plot.append("g")};
    const pad = frame.plot.append("rect").attr("class", "pad");
    pad.attr("width", frame.width).attr("height", frame.height);
    pad.on("click", () => {
      const [across, up] = d3.mouse(pad.node());
      const distance = (/** @type {Design} */ design) =>
        Math.hypot(frame.x(placeOf(design)[0]) - across, frame.y(placeOf(design)[1]) - up);
      view.choose(nearestDesign(view, distance));
    });
    show = () => {
      marks.plot.selectAll("*").remove();
      const where = (/** @type {boolean} */ isIn) =>
        designs.filter((design) => passes(view, design) === isIn).map(placeOf);
      dots(marks, where(false), "#dde2e8", 7);
      dots(marks, where(true), blue, 7).classed("designs", true);
      dots(marks, [placeOf(designs[view.chosen])], accent, 15).classed("chosen", true);
      star(
        marks,
        pair.map((k) => view.answer[k])
      );
    };
    show();
  });
  return () => show();
}

/**
 * @param {Selected} parent
 * @param {FrontView} view
 * @returns {() => void}
 */
function drawFrontTable(parent, view) {
  const mostVariables = 12;
  const {criteria, variables, designs} = view.front;
  const rows = table(
    parent,
    ["design", ...criteria, ...variables.slice(0, mostVariables)],
    designs.map((design, d) => [d + 1, ...design.criteria, ...design.x.slice(0, mostVariables)])
  );
  rows.classed("pick", true).on("click", view.choose);
  return () => {
    rows
      .classed("current", (/** @type {number} */ d) => d === view.chosen)
      .style("display", (/** @type {number} */ d) => (passes(view, designs[d]) ? null : "none"));
    const [box, row] = [parent.select(".scroll").node(), rows.nodes()[view.chosen]];
    const place = row.offsetTop - box.scrollTop;
    if (place < row.offsetHeight || place > box.clientHeight - row.offsetHeight)
      box.scrollTop = row.offsetTop - box.clientHeight / 2;
  };
}

/**
 * The chosen design's variables and margins.
 * @param {Selected} parent
 * @param {FrontView} view
 * @param {Outline} outline
 */
function drawDesign(parent, {front, chosen}, outline) {
  const design = front.designs[chosen];
  const variables = new Map(outline.variables.map((variable) => [variable.name, variable]));
  const constraints = new Map(outline.constraints.map((row) => [row.name, row]));
  parent.selectAll("*").remove();
  const values = front.criteria.map((name, k) => `${name} ${figure(design.criteria[k], 5)}`);
  parent.append("h3").text(`Design ${chosen + 1}: ${values.join(", ")}`);
  const halves = columns(parent);
  table(
    halves.append("div").attr("class", "variables"),
    ["variable", "value", "range"],
    front.variables.map((name, i) => {
      const known = variables.get(name);
      const value = design.x[i];
      return [
        name,
        value,
        known ? (/** @type {Selected} */ cell) => drawRange(cell, {...known, value}) : "",
      ];
    })
  );
  if (front.constraints.length > 0) {
    table(
      halves.append("div").attr("class", "margins"),
      ["constraint", "margin", "state"],
      front.constraints.map((name, j) => {
        const row = {equality: false, ...constraints.get(name), margin: design.margins[j]};
        return [name, rounded(row.margin, 4), stateCell(row, outline)];
      })
    );
  }
  if (front.cut) note(parent, "Long lists are cut short; `ravine export --front` has them whole.");
}

/**
 * @param {Selected} page
 * @param {Report} report
 */
function drawFront(page, {outline, result, kept: {front}}) {
  if (!front || front.criteria.length < 2) return;
  const part = section(page, "The Pareto front", "front");
  const controls = part.append("div").attr("class", "controls");
  const halves = columns(part);
  const [left, right] = [halves.append("div"), halves.append("div")];
  const isMany = front.criteria.length > 2;
  const answer = front.criteria.map((name) => Number(result.outputs[name]));
  note(
    part,
    "No design that the search saw is better than one of these in every criterion. " +
      (answer.every(Number.isFinite) ? "The star is the run's answer. " : "") +
      (isMany
        ? "Click a dot, a line or a row to see that design. Drag along an axis to keep only a " +
          "range of it, and click the axis to undo that. On each axis the top is the best."
        : "Click a dot or a row to see that design.")
  );
  const details = part.append("div").attr("class", "design");

  /** @type {Record<string, () => void>} */
  const shows = {};
  const show = () => Object.values(shows).forEach((showOne) => showOne());
  const spans = answer.map((_, k) => padded(front.designs.map((design) => design.criteria[k])));
  const fromAnswer = (/** @type {Design} */ design) =>
    Math.hypot(...spans.map(([low, high], k) => (design.criteria[k] - answer[k]) / (high - low)));
  /** @type {FrontView} */
  const view = {
    front,
    answer,
    chosen: 0,
    ranges: front.criteria.map(() => null),
    choose: (design) => {
      view.chosen = design;
      drawDesign(details, view, outline);
      show();
    },
    limit: (k, range) => {
      view.ranges[k] = range;
      show();
    },
  };
  shows.pair = drawFrontPair(left, view, [0, 1]);
  if (isMany) {
    pairChooser(controls, front.criteria, (pair) => (shows.pair = drawFrontPair(left, view, pair)));
    shows.axes = drawParallelAxes(right, view, outline.front_signs || []);
  }
  shows.table = drawFrontTable(isMany ? part.append("div").attr("class", "list") : right, view);
  view.choose(nearestDesign(view, fromAnswer));
}
