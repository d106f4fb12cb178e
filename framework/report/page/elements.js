// Text, tables and controls. All text goes in as text, never as markup.

/**
 * @param {unknown} value
 * @param {number} [digits]
 * @returns {string}
 */
function figure(value, digits = 7) {
  if (typeof value !== "number" || !Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  const isPlain =
    size === 0 || (size >= 1e-4 && size < 1e7) || (Number.isInteger(value) && size < 1e9);
  const shown = Number.isInteger(value) && isPlain ? value : Number(value.toPrecision(digits));
  return (isPlain ? String(shown) : shown.toExponential().replace("e+", "e")).replace(/-/g, "−");
}

/**
 * @param {Figure} value
 * @param {number} digits
 * @returns {Figure}
 */
function rounded(value, digits) {
  return value === null || Number.isInteger(value) ? value : Number(value.toPrecision(digits));
}

/**
 * @param {number} count
 * @param {string} noun
 * @returns {string}
 */
function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * Any finding, on one line.
 * @param {any} value
 * @param {number} [digits]
 * @returns {string}
 */
function inline(value, digits = 7) {
  if (typeof value === "string") return value;
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (value === null || typeof value !== "object") return figure(value, digits);
  if (Object.keys(value).length === 0) return "none";
  const most = 6;
  const items = Object.entries(value).map(
    ([key, item]) => (Array.isArray(value) ? "" : `${key} `) + inline(item, digits)
  );
  return `(${items.slice(0, most).join(", ")}${items.length > most ? ", …" : ""})`;
}

/**
 * @param {Selected} parent
 * @param {string} title
 * @param {string} id
 * @returns {Selected}
 */
function section(parent, title, id) {
  const made = parent.append("section").attr("id", id);
  made.append("h2").text(title);
  return made;
}

/**
 * Side by side where there is room.
 * @param {Selected} parent
 * @returns {Selected}
 */
function columns(parent) {
  return parent.append("div").attr("class", "columns");
}

/**
 * @param {Selected} parent
 * @param {string} text
 * @returns {Selected}
 */
function note(parent, text) {
  return parent.append("p").attr("class", "note").text(text);
}

/**
 * A table that scrolls if it is long or wide. A cell may be a function, which fills it.
 * @param {Selected} parent
 * @param {string[]} heads
 * @param {any[][]} rows
 * @returns {Selected} Its rows.
 */
function table(parent, heads, rows) {
  const isNumber = (/** @type {unknown} */ cell) => typeof cell === "number" || cell === null;
  const isNumeric = heads.map((_, c) => rows.some((row) => isNumber(row[c])));
  const made = parent.append("div").attr("class", "scroll").append("table");
  const head = made.append("thead").append("tr");
  heads.forEach((text, c) => head.append("th").classed("number", isNumeric[c]).text(text));
  const body = made.append("tbody");
  for (const row of rows) {
    const line = body.append("tr");
    row.forEach((content, c) => {
      const cell = line.append("td").classed("number", isNumeric[c]);
      if (typeof content === "function") content(cell);
      else cell.text(inline(content));
    });
  }
  return body.selectAll("tr").data(d3.range(rows.length));
}

/**
 * A labelled list to choose from.
 * @param {Selected} parent
 * @param {string} label
 * @param {string[]} choices
 * @param {number} chosen
 * @param {(index: number) => void} onChange
 * @returns {Selected}
 */
function chooser(parent, label, choices, chosen, onChange) {
  const select = parent.append("label").text(`${label} `).append("select");
  choices.forEach((text, i) => select.append("option").attr("value", i).text(text));
  return select
    .property("value", chosen)
    .on("change", () => onChange(Number(select.property("value"))));
}

/**
 * Two lists that choose a pair of different names, at first the first two.
 * @param {Selected} parent
 * @param {string[]} names
 * @param {(pair: number[]) => void} onChange
 */
function pairChooser(parent, names, onChange) {
  const pair = [0, 1];
  /** @type {Selected[]} */
  const lists = ["across", "up"].map((label, k) =>
    chooser(parent, label, names, k, (index) => {
      if (index === pair[1 - k]) pair[1 - k] = pair[k];
      pair[k] = index;
      lists[1 - k].property("value", pair[1 - k]);
      onChange([...pair]);
    }).attr("name", label)
  );
}

/**
 * @param {Selected} parent
 * @param {[string, string][]} entries Each a name and its colour.
 */
function legend(parent, entries) {
  const line = parent.append("p").attr("class", "legend");
  for (const [name, colour] of entries) swatch(line.append("span"), name, colour);
}

/**
 * @param {Selected} parent
 * @param {string} name
 * @param {string} colour
 */
function swatch(parent, name, colour) {
  parent.append("i").attr("class", "swatch").style("background", colour);
  parent.append("span").text(name);
}
