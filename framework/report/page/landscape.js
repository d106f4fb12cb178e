// What the search moves over: the objective's curve, or its level lines in a pair of variables.

const levelColour = (/** @type {number} */ share) => d3.interpolateYlGnBu(0.03 + 0.55 * share);

/**
 * The finite values, with the sign that makes the lowest the best.
 * @param {Figure[]} values
 * @param {number} sign
 * @returns {number[]}
 */
function bestFirst(values, sign) {
  return values
    .filter(Number.isFinite)
    .map((value) => sign * Number(value))
    .sort(d3.ascending);
}

/**
 * Closer together towards the best.
 * @param {Figure[]} values
 * @param {number} sign
 * @returns {number[]}
 */
function levelsOf(values, sign) {
  const sorted = bestFirst(values, sign);
  const count = 14;
  /** @type {number[]} */
  const levels = d3
    .range(count)
    .map((/** @type {number} */ k) => d3.quantile(sorted, (k / count) ** 2));
  return sorted.length === 0 ? [] : [...new Set(levels)];
}

/**
 * The region of a slice where `values` are at least `level`.
 * @param {Frame} frame
 * @param {Slice} slice
 * @param {boolean} isTurned If its first variable is up.
 * @param {number[]} values
 * @param {number} level
 * @returns {Selected}
 */
function region(frame, slice, isTurned, values, level) {
  const share = (/** @type {number} */ cell) => (cell - 0.5) / (slice.side - 1);
  const projection = d3.geoTransform({
    /**
     * @this {any}
     * @param {number} first
     * @param {number} second
     */
    point(first, second) {
      const [across, up] = isTurned ? [second, first] : [first, second];
      this.stream.point(frame.width * share(across), frame.height * (1 - share(up)));
    },
  });
  const contour = d3.contours().size([slice.side, slice.side]).contour(values, level);
  return frame.plot
    .append("path")
    .attr("fill-rule", "evenodd")
    .attr("d", d3.geoPath(projection)(contour));
}

/**
 * @param {Frame} frame
 * @param {Slice} slice
 * @param {boolean} isTurned
 * @param {number} sign
 */
function drawLevels(frame, slice, isTurned, sign) {
  const levels = levelsOf(slice.objective, sign);
  const worst = levels[levels.length - 1];
  const values = slice.objective.map((value) => (value === null ? worst : sign * value));
  levels.forEach((level, k) => {
    const next = k + 1 < levels.length ? `to ${figure(sign * levels[k + 1], 4)}` : "and beyond";
    region(frame, slice, isTurned, values, level)
      .attr("class", "level")
      .attr("fill", levelColour(k / levels.length))
      .append("title")
      .text(`${figure(sign * level, 4)} ${next}`);
  });
  if (slice.broken.length > 0) {
    region(frame, slice, isTurned, slice.broken.map(Number), 1e-12).attr("class", "infeasible");
  }
  for (const equality of slice.equalities) {
    region(frame, slice, isTurned, equality.map(Number), 0).attr("class", "equality");
  }
  if (slice.objective.includes(null)) {
    region(
      frame,
      slice,
      isTurned,
      slice.objective.map((value) => Number(value === null)),
      0.5
    ).attr("class", "void");
  }
}

/**
 * @param {Frame} frame
 * @param {Slice} slice
 * @param {Axis} axis
 */
function drawCurve(frame, slice, axis) {
  const nodeAt = (/** @type {number} */ i) =>
    axis.from + ((axis.to - axis.from) * i) / (slice.side - 1);
  const isBroken = (/** @type {number} */ i) => Number(slice.broken[i]) > 0;
  for (let i = 0; i < slice.side; ++i) {
    const first = i;
    while (isBroken(i)) ++i;
    if (i > first) band(frame, nodeAt(first - 0.5), nodeAt(i - 0.5)).attr("class", "infeasible");
  }
  line(
    frame,
    slice.objective.map((value, i) => [nodeAt(i), value]),
    ink
  ).classed("curve", true);
}

/**
 * @param {Frame} frame
 * @param {number} from
 * @param {number} to
 * @returns {Selected}
 */
function band(frame, from, to) {
  const [left, right] = [from, to].map((x) => Math.max(-1, Math.min(frame.x(x), frame.width + 1)));
  return frame.plot
    .append("rect")
    .attr("x", Math.min(left, right))
    .attr("height", frame.height)
    .attr("width", Math.max(Math.abs(right - left), 1));
}

/**
 * The range of a curve, less a pole at its bad end.
 * @param {Figure[]} values
 * @param {number} sign
 * @returns {number[]}
 */
function curveRange(values, sign) {
  const sorted = bestFirst(values, sign);
  const ceiling = sorted[0] + 4 * (d3.quantile(sorted, 0.85) - sorted[0]) || Infinity;
  const isFlat = ceiling === sorted[0];
  return padded(
    sorted.map((/** @type {number} */ value) => sign * (isFlat ? value : Math.min(value, ceiling)))
  );
}

/**
 * @param {Selected} parent
 * @param {Figure[]} values
 * @param {number} sign
 */
function drawColourKey(parent, values, sign) {
  const levels = levelsOf(values, sign);
  if (levels.length < 2) return;
  const key = parent.append("p").attr("class", "key");
  key.append("span").text(figure(sign * levels[0], 4));
  levels.forEach((level, k) =>
    key
      .append("i")
      .style("background", levelColour(k / levels.length))
      .attr("title", figure(sign * level, 4))
  );
  key.append("span").text(`${figure(sign * levels[levels.length - 1], 4)} and beyond`);
}

/**
 * With no level lines, the points themselves show the values.
 * @param {Frame} frame
 * @param {number[][]} points
 * @param {(point: number[]) => Figure[]} place
 * @param {number[]} levels
 * @param {number} sign
 */
function drawValuedPoints(frame, points, place, levels, sign) {
  dots(frame, points.map(place), "#52606d", 8);
  levels.forEach((_, k) => {
    const own = points.filter(
      (point) => point[2] !== null && Math.max(d3.bisectRight(levels, sign * point[2]), 1) === k + 1
    );
    dots(frame, own.map(place), levelColour(k / levels.length), 6.5);
  });
}

/**
 * @param {Report} report
 * @param {Slice | undefined} slice
 * @param {number} count Of the axes.
 * @returns {string}
 */
function landscapeCaption({outline, kept}, slice, count) {
  const free = outline.variables.filter((v) => v.lower === null || v.lower !== v.upper).length;
  const {points, count: all} = kept.evaluations;
  const some = points.length < all ? `${points.length.toLocaleString("en")} of ` : "";
  return [
    slice ? "" : `Only the journal's points are shown, as ${kept.undrawn}.`,
    slice && free > count ? "A slice through the answer, with the points projected onto it." : "",
    slice && slice.broken.some((value) => Number(value) > 0)
      ? "The hatched part is infeasible."
      : "",
    slice && slice.equalities.length > 0 && count === 2
      ? "An equality holds along its dashed line."
      : "",
    slice && slice.objective.includes(null) && count === 2 ? "Grey has no value." : "",
    outline.criteria > 0 ? "The values are the criteria's weighted sum." : "",
    outline.criteria === 0 && outline.restated ? "The values are the model's own objective." : "",
    `The dots are ${some}the ${counted(all, "point")} tried,`,
    "and the star is the answer.",
  ]
    .filter(Boolean)
    .join(" ");
}

/**
 * Draws the axes in `pair`, which may be only one. `onFrame` then draws what moves.
 * @param {Selected} parent
 * @param {Report} report
 * @param {number[]} pair
 * @param {(frame: Frame, slice: Slice | undefined) => void} onFrame
 */
function drawLandscape(parent, report, pair, onFrame) {
  const {axes, slices, evaluations} = report.kept;
  const sign = report.outline.maximize ? -1 : 1;
  const [across, up] = pair.map((k) => axes[k]);
  const slice = (slices || []).find(({names}) => pair.every((k) => names.includes(axes[k].name)));
  const values = slice ? slice.objective : evaluations.points.map((point) => point[2]);
  const specOf = (/** @type {Axis} */ {name, from, to}) => ({
    label: name,
    domain: slice ? [from, to] : padded([from, to]),
  });
  const y = up ? specOf(up) : {label: "objective", domain: curveRange(values, sign)};
  chart(parent, {x: specOf(across), y, aspect: up ? 0.8 : 0.6}, (frame) => {
    if (slice && up) drawLevels(frame, slice, slice.names[0] === up.name, sign);
    if (slice && !up) drawCurve(frame, slice, across);
    onFrame(frame, slice);
  });
  if (up) drawColourKey(parent, values, sign);
  prose(note(parent, ""), landscapeCaption(report, slice, pair.length));
}
