// A frame with two axes, drawn again whenever its width changes.

const ink = "#1c2530";
const accent = "#d9480f";
const blue = "#2b6cb0";
const grey = "#9aa5b1";

/**
 * @param {number} index
 * @returns {string}
 */
function colourAt(index) {
  return index < 0 ? grey : d3.schemeTableau10[index % d3.schemeTableau10.length];
}

/**
 * The range of the finite values, with a margin.
 * @param {Figure[]} values
 * @returns {number[]}
 */
function padded(values) {
  const [low = 0, high = 0] = d3.extent(values.filter(Number.isFinite));
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high - low > 1e-12 * size ? (high - low) / 25 : size / 10 || 1;
  return [low - margin, high + margin];
}

/**
 * The same for a logarithmic axis.
 * @param {number[]} values
 * @returns {number[]}
 */
function logPadded(values) {
  return padded(values.map(Math.log10)).map((power) => 10 ** power);
}

/**
 * @param {AxisSpec} spec
 * @param {Scale} scale
 * @param {number} count
 * @returns {number[]}
 */
function ticksOf(spec, scale, count) {
  if (!spec.log) {
    return scale
      .ticks(count)
      .filter((/** @type {number} */ t) => !spec.whole || Number.isInteger(t));
  }
  const [low, high] = spec.domain.map(Math.log10);
  if (high - low < 1) return d3.ticks(spec.domain[0], spec.domain[1], count);
  const stride = Math.ceil((high - low) / count);
  const factors = high - low < 2.5 ? [1, 2, 5] : [1];
  return d3
    .range(Math.floor(low / stride) * stride, high, stride)
    .flatMap((/** @type {number} */ power) => factors.map((factor) => Number(`${factor}e${power}`)))
    .filter((/** @type {number} */ t) => t >= spec.domain[0] && t <= spec.domain[1]);
}

/**
 * @param {Selected} holder
 * @param {ChartSpec} spec
 * @param {number} outerWidth
 * @returns {Frame}
 */
function drawFrame(holder, spec, outerWidth) {
  const scaleOf = (/** @type {AxisSpec} */ axis) =>
    (axis.log ? d3.scaleLog() : d3.scaleLinear()).domain(axis.domain);
  const tickText = (/** @type {number} */ value) => figure(value, 12);
  const height = Math.round(Math.min(Math.max(outerWidth * (spec.aspect || 0.5), 170), 440));
  const y = scaleOf(spec.y).range([height, 0]);
  const yTicks = ticksOf(spec.y, y, Math.max(3, Math.round(height / 55)));
  const letters = Math.max(4, ...yTicks.map((tick) => tickText(tick).length));
  const margin = {top: 8, right: 14, bottom: 40, left: 28 + 7 * letters};
  const width = outerWidth - margin.left - margin.right;
  const x = scaleOf(spec.x).range([0, width]);
  const xTicks = ticksOf(spec.x, x, Math.max(3, Math.round(width / 85)));

  const inner = holder
    .append("svg")
    .attr("viewBox", [0, 0, outerWidth, height + margin.top + margin.bottom])
    .attr("role", "img")
    .attr("aria-label", `${spec.y.label} against ${spec.x.label}`)
    .append("g")
    .attr("transform", `translate(${margin.left},${margin.top})`);
  inner
    .append("g")
    .attr("class", "axis")
    .attr("transform", `translate(0,${height})`)
    .call(
      d3.axisBottom(x).tickValues(xTicks).tickFormat(tickText).tickSize(-height).tickPadding(7)
    );
  inner
    .append("g")
    .attr("class", "axis")
    .call(d3.axisLeft(y).tickValues(yTicks).tickFormat(tickText).tickSize(-width).tickPadding(6));
  inner
    .append("text")
    .attr("class", "label")
    .attr("x", width / 2)
    .attr("y", height + 35)
    .text(spec.x.label);
  inner
    .append("text")
    .attr("class", "label")
    .attr("transform", "rotate(-90)")
    .attr("x", -height / 2)
    .attr("y", 13 - margin.left)
    .text(spec.y.label);
  // An inner svg clips what is drawn in it.
  const plot = inner.append("svg").attr("width", width).attr("height", height);
  inner.append("rect").attr("class", "border").attr("width", width).attr("height", height);
  return {plot, x, y, width, height};
}

/**
 * Calls `draw` now, and whenever the width changes.
 * @param {Selected} parent
 * @param {(holder: Selected, width: number) => void} draw
 */
function responsive(parent, draw) {
  const holder = parent.append("div").attr("class", "chart");
  let drawnWidth = 0;
  const redraw = () => {
    const width = holder.node().clientWidth;
    if (width === 0 || width === drawnWidth) return;
    drawnWidth = width;
    holder.selectAll("*").remove();
    draw(holder, width);
  };
  redraw();
  new ResizeObserver(() => requestAnimationFrame(redraw)).observe(holder.node());
}

/**
 * @param {Selected} parent
 * @param {ChartSpec} spec
 * @param {(frame: Frame) => void} draw
 */
function chart(parent, spec, draw) {
  responsive(parent, (holder, width) => draw(drawFrame(holder, spec, width)));
}

/**
 * In pixels, and near enough for a browser to draw; null if the point has no value.
 * @param {Frame} frame
 * @param {Figure[]} point
 * @returns {string | null}
 */
function pixelsOf(frame, [x, y]) {
  const pixels = x === null || y === null ? [NaN] : [frame.x(x), frame.y(y)];
  if (!pixels.every(Number.isFinite)) return null;
  return pixels.map((pixel) => Math.max(-1e6, Math.min(pixel, 1e6)).toFixed(1)).join(",");
}

/**
 * A line, broken where a point has no value.
 * @param {Frame} frame
 * @param {Figure[][]} points
 * @param {string} colour
 * @returns {Selected}
 */
function line(frame, points, colour) {
  const pixels = points.map((point) => pixelsOf(frame, point));
  const path = pixels
    .map((at, i) => (at === null ? "" : (pixels[i - 1] ? "L" : "M") + at))
    .join("");
  return frame.plot.append("path").attr("class", "line").attr("stroke", colour).attr("d", path);
}

/**
 * Dots, all in one path, so that ten thousand can be redrawn as a slider moves.
 * @param {Frame} frame
 * @param {Figure[][]} points
 * @param {string} colour
 * @param {number} size
 * @returns {Selected}
 */
function dots(frame, points, colour, size) {
  const path = points
    .map((point) => pixelsOf(frame, point))
    .map((at) => (at ? `M${at}h0` : ""))
    .join("");
  return frame.plot
    .append("path")
    .attr("class", "dots")
    .attr("stroke", colour)
    .attr("stroke-width", size)
    .attr("d", path);
}

/**
 * Marks the answer.
 * @param {Frame} frame
 * @param {Figure[]} point
 */
function star(frame, point) {
  const at = pixelsOf(frame, point);
  if (at === null) return;
  frame.plot
    .append("path")
    .attr("class", "star")
    .attr("transform", `translate(${at})`)
    .attr("d", d3.symbol().type(d3.symbolStar).size(130)());
}

/**
 * A dashed line across the frame.
 * @param {Frame} frame
 * @param {number} level
 */
function rule(frame, level) {
  line(
    frame,
    frame.x.domain().map((/** @type {number} */ x) => [x, level]),
    ink
  ).classed("rule", true);
}

/**
 * Each value holds until the next point.
 * @param {number[][]} points
 * @returns {number[][]}
 */
function staircase(points) {
  return points.flatMap((point, i) => (i === 0 ? [point] : [[point[0], points[i - 1][1]], point]));
}
