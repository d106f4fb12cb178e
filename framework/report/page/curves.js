// Vector variables, drawn against their index: a trajectory, a profile, a control.

/** A shorter vector reads better in the table. */
const shortestCurve = 8;
const mostCurves = 24;
const mostRowsOfMatrix = 9;

/**
 * The items of a variable as rows: one for a vector, and some evenly spread ones for a matrix.
 * @param {unknown} value
 * @returns {{index: number, items: Figure[]}[]}
 */
function rowsOfVariable(value) {
  if (!Array.isArray(value)) return [];
  if (!Array.isArray(value[0])) return [{index: 0, items: value}];
  if (Array.isArray(value[0][0])) return [];
  // A tall matrix, such as a few states at many times, is drawn by its columns.
  const rows = value.length > value[0].length ? d3.transpose(value) : value;
  const count = Math.min(rows.length, mostRowsOfMatrix);
  return d3.range(count).map((/** @type {number} */ k) => {
    const at = Math.round((k * (rows.length - 1)) / Math.max(count - 1, 1));
    return {index: at + 1, items: rows[at]};
  });
}

/**
 * @param {Selected} parent
 * @param {string} name
 * @param {any} value
 * @param {Map<string, Variable>} declared
 */
function drawVectorVariable(parent, name, value, declared) {
  const rows = rowsOfVariable(value);
  const isMatrix = rows[0].index > 0;
  const isTall = isMatrix && value.length > value[0].length;
  const numbered = (/** @type {Figure[]} */ items) => items.map((item, i) => [i + 1, item]);
  const x = {label: "i", domain: [1, rows[0].items.length], whole: true};
  const label = !isMatrix ? `${name}[i]` : isTall ? `${name}[i, k]` : `${name}[k, i]`;
  const y = {label, domain: padded(rows.flatMap((row) => row.items))};
  chart(parent, {x, y, aspect: 0.4}, (frame) => {
    for (const side of isMatrix ? [] : /** @type {const} */ (["lower", "upper"])) {
      const limits = rows[0].items.map((_, i) => declared.get(`${name}[${i + 1}]`)?.[side] ?? null);
      line(frame, numbered(limits), grey).classed("rule", true);
    }
    rows.forEach((row, k) =>
      line(frame, numbered(row.items), isMatrix ? colourAt(k) : blue).classed("curve", true)
    );
  });
  if (isMatrix)
    legend(
      parent,
      rows.map((row, k) => [`k = ${row.index}`, colourAt(k)])
    );
}

/**
 * @param {Selected} page
 * @param {Report} report
 */
function drawCurves(page, {outline, result}) {
  const vectors = Object.entries(result.x || {}).filter(([, value]) =>
    rowsOfVariable(value).some((row) => row.items.length >= shortestCurve)
  );
  if (vectors.length === 0) return;
  const part = section(page, "Vector variables", "curves");
  const halves = columns(part);
  const declared = new Map(outline.variables.map((variable) => [variable.name, variable]));
  for (const [name, value] of vectors.slice(0, mostCurves))
    drawVectorVariable(halves.append("div"), name, value, declared);
  const more =
    vectors.length > mostCurves ? ` These are the first ${mostCurves} of ${vectors.length}.` : "";
  note(part, `Each item stands against its index. A dashed line is a bound.${more}`);
}
