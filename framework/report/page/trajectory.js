// The states of differential equations over time. Each has its own chart, as each has its own unit.

/**
 * @param {Selected} page
 * @param {Trajectory | null | undefined} trajectory
 */
function drawTrajectory(page, trajectory) {
  if (!trajectory) return;
  const {times, states} = trajectory;
  const part = section(page, "The states over time", "trajectory");
  const grid = columns(part);
  const x = {label: trajectory.time_name, domain: d3.extent(times), log: trajectory.logarithmic};

  // The items of a vector share a chart, and go from light to dark.
  for (const [label, items] of d3.groups(
           states, (/** @type {{name: string}} */ state) => state.name.split("[")[0])) {
    const curves = items.map((/** @type {{values: Figure[]}} */ item) => item.values);
    const shade = (/** @type {number} */ i) =>
        items.length === 1 ? blue : d3.interpolateBlues(0.35 + (0.65 * i) / (items.length - 1));
    const cell = grid.append("div");
    chart(cell, {x, y: {label, domain: padded(curves.flat())}, aspect: 0.4}, (frame) => {
      for (let i = 0; i < curves.length; ++i)
        line(frame, d3.zip(times, curves[i]), shade(i)).classed("state", true);
    });
    if (items.length > 1) {
      legend(cell, [0, items.length - 1].map((i) => [items[i].name, shade(i)]));
    }
  }
  if (states.length < trajectory.count) {
    note(part, `${states.length} of the ${counted(trajectory.count, "state")} are shown.`);
  }
}
