// Parallel coordinates: an upright axis for each criterion, and a line across them for each design.

/**
 * @param {Selected} holder
 * @param {FrontView} view
 * @param {number[]} signs -1 for a criterion to raise.
 * @param {number} outerWidth
 * @returns {() => void} Shows the view's choice and filter.
 */
function drawAxesAt(holder, view, signs, outerWidth) {
  const {criteria, designs} = view.front;
  const margin = {top: 26, side: 56, bottom: 12};
  const height = Math.round(Math.min(Math.max(0.6 * outerWidth, 170), 440));
  const gap = (outerWidth - 2 * margin.side) / (criteria.length - 1);
  const scales = criteria.map((_, k) =>
    d3
      .scaleLinear()
      .domain(padded(designs.map((design) => design.criteria[k])))
      .range(signs[k] < 0 ? [height, 0] : [0, height])
  );
  const heightsOf = (/** @type {Design} */ design) => design.criteria.map((v, k) => scales[k](v));
  const pathOf = (/** @type {Design} */ design) =>
    `M${heightsOf(design).map((at, k) => `${k * gap},${at}`).join("L")}`;

  const plot = holder
    .append("svg")
    .attr("viewBox", [0, 0, outerWidth, height + margin.top + margin.bottom])
    .attr("role", "img")
    .attr("aria-label", `The designs in ${criteria.join(", ")}`)
    .append("g")
    .attr("transform", `translate(${margin.side},${margin.top})`);
  const lines = plot.selectAll("path").data(designs).join("path").attr("d", pathOf);
  lines.attr("class", "strand");
  const chosen = plot.append("path").attr("class", "strand chosen");
  const pad = plot.append("rect").attr("class", "pad");
  pad.attr("width", outerWidth - 2 * margin.side).attr("height", height);
  pad.on("click", () => {
    const [across, up] = d3.mouse(pad.node());
    const k = Math.max(0, Math.min(Math.floor(across / gap), criteria.length - 2));
    const distance = (/** @type {Design} */ design) => {
      const [from, to] = heightsOf(design).slice(k);
      return Math.abs(from + (to - from) * (across / gap - k) - up);
    };
    view.choose(nearestDesign(view, distance));
  });

  const mostLetters = Math.max(Math.floor(Math.min(gap, 2 * margin.side) / 7), 3);
  criteria.forEach((name, k) => {
    const axis = plot.append("g").attr("transform", `translate(${k * gap},0)`);
    const tickText = (/** @type {number} */ value) => figure(value, 12);
    const ticks = d3.axisLeft(scales[k]).ticks(5).tickFormat(tickText);
    axis.append("g").attr("class", "upright").call(ticks);
    const label = axis.append("text").attr("class", "name").attr("y", -10);
    label.text(name.length > mostLetters ? `${name.slice(0, mostLetters - 1)}…` : name);
    const brush = d3.brushY().extent([
      [-9, 0],
      [9, height],
    ]);
    const handle = axis.append("g").attr("class", "brush").call(brush);
    const range = view.ranges[k];
    if (range) handle.call(brush.move, d3.extent(range.map(scales[k])));
    brush.on("brush end", () => {
      const {selection} = d3.event;
      view.limit(k, selection && d3.extent(selection.map(scales[k].invert)));
    });
  });

  return () => {
    lines.classed("out", (/** @type {Design} */ design) => !passes(view, design));
    chosen.attr("d", pathOf(designs[view.chosen]));
  };
}

/**
 * @param {Selected} parent
 * @param {FrontView} view
 * @param {number[]} signs
 * @returns {() => void}
 */
function drawParallelAxes(parent, view, signs) {
  let show = () => {};
  responsive(parent.attr("class", "parallel"), (holder, width) => {
    show = drawAxesAt(holder, view, signs, width);
    show();
  });
  return () => show();
}
