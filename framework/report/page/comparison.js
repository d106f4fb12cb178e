// The page of `ravine compare`: the pipelines' curves overlaid, and their table.

/**
 * A run's error against its cost, down to `floor`.
 * @param {Comparison} comparison
 * @param {ComparedRun} run
 * @param {number} floor
 * @returns {number[][]}
 */
function errorCurve({maximize, optimum}, run, floor) {
  const steps = run.history.map(([cost, value]) => [
    cost,
    Math.max((maximize ? -1 : 1) * (value - Number(optimum)), floor),
  ]);
  return steps.length === 0 ? [] : staircase([...steps, [run.cost, steps[steps.length - 1][1]]]);
}

/**
 * @param {Selected} parent
 * @param {Comparison} comparison
 * @param {Set<number>} shown
 * @param {(index: number) => string} colourOf
 */
function drawErrorCurves(parent, comparison, shown, colourOf) {
  const floor = comparison.tolerance / 1e4;
  const curves = comparison.pipelines.map(({runs}) =>
    runs.map((run) => errorCurve(comparison, run, floor))
  );
  const points = curves.filter((_, i) => shown.has(i)).flat(2);
  const x = {
    label: "cost",
    domain: logPadded([1, 2, ...points.map((point) => point[0])]),
    log: true,
  };
  const y = {
    label: "error",
    domain: logPadded([floor, comparison.tolerance, ...points.map((point) => point[1])]),
    log: true,
  };
  chart(parent, {x, y, aspect: 0.4}, (frame) => {
    rule(frame, comparison.tolerance);
    for (const i of shown) {
      for (const curve of curves[i]) {
        line(frame, curve, colourOf(i))
          .classed("curve", true)
          .attr("opacity", 0.75)
          .append("title")
          .text(comparison.pipelines[i].pipeline);
        dots(frame, curve.slice(-1), colourOf(i), 7);
      }
    }
  });
  legend(
    parent,
    [...shown].map((i) => [comparison.pipelines[i].pipeline, colourOf(i)])
  );
}

/**
 * @param {Selected} page
 * @param {Comparison} comparison
 */
function drawComparison(page, comparison) {
  const {pipelines, optimum, budget} = comparison;
  drawHeader(page, comparison.name, "Ravine comparison")
    .append("p")
    .text(
      [
        optimum === null
          ? "No run found an answer."
          : `A success is a feasible answer within ${figure(comparison.tolerance, 2)} of ${figure(optimum, 9)}, ` +
            (comparison.optimum_given ? "the value to reach." : "the best that any run found."),
        budget === null ? "" : `Each run had a budget of ${budget.toLocaleString("en")}.`,
        comparison.interrupted
          ? "It was interrupted: only the runs that were complete are shown."
          : "",
      ].join(" ")
    );

  // Each curve that is shown holds a colour of its own, for as long as there are enough.
  const slots = pipelines.slice(0, 8).map((_, i) => i);
  const shown = new Set(slots);
  const colourOf = (/** @type {number} */ i) => colourAt(slots.indexOf(i));
  const curves = page.append("div");
  const redraw = () => {
    curves.selectAll("*").remove();
    if (optimum === null) return;
    const part = section(curves, "Error against cost", "curves");
    drawErrorCurves(part, comparison, shown, colourOf);
    note(
      part,
      "One line for each seed, from its first feasible point. Below the dashed line is success."
    );
  };
  const toggle = (/** @type {number} */ i) => {
    if (shown.delete(i)) {
      slots[slots.indexOf(i)] = -1;
    } else {
      shown.add(i);
      slots[slots.includes(-1) ? slots.indexOf(-1) : slots.length] = i;
    }
    redraw();
  };
  redraw();

  const part = section(page, "Medians over the seeds", "ranking");
  const heads = [
    "pipeline",
    "success",
    "objective",
    "error",
    "iterations",
    "cost to reach",
    "cost",
    "seconds",
    "ended",
  ];
  table(
    part,
    heads,
    pipelines.map((entry, i) => [
      (/** @type {Selected} */ cell) => {
        const label = cell.append("label");
        label
          .append("input")
          .attr("type", "checkbox")
          .property("checked", shown.has(i))
          .on("change", () => toggle(i));
        label.append("span").text(` ${entry.pipeline}`);
      },
      `${entry.runs.filter((run) => run.success).length} of ${entry.runs.length}`,
      entry.objective,
      rounded(entry.error, 2),
      entry.iterations,
      entry.cost_to_reach,
      entry.cost,
      rounded(entry.seconds, 2),
      [...new Set(entry.runs.map((run) => run.status))].join(", "),
    ])
  );
}
