// The starts of a search from many points: a table, and the value by start with the running best.

/**
 * @param {Selected} page
 * @param {Report} report
 * @param {Track[]} tracks
 * @param {Player | null} player
 */
function drawStarts(page, {outline, result}, tracks, player) {
  const stage = stageWith(result, "starts");
  /** @type {Start[]} */
  const starts = stage && stage.findings ? stage.findings.starts : [];
  if (!stage || starts.length === 0) return;
  const sign = outline.maximize ? -1 : 1;
  const isSound = (/** @type {Start} */ start) =>
    start.value !== null && Number(start.violation || 0) <= toleranceOf(outline);
  let best = -1;
  const runningBest = starts.map((start, i) => {
    if (
      isSound(start) &&
      (best < 0 || sign * Number(start.value) < sign * Number(starts[best].value))
    )
      best = i;
    return [i + 1, best < 0 ? NaN : Number(starts[best].value)];
  });

  const part = section(
    page,
    `The starts of ${stage.name}${stage.runs > 1 ? ", in its last run" : ""}`,
    "starts"
  );
  const halves = columns(part);
  const [left, right] = [halves.append("div"), halves.append("div")];
  const x = {label: "start", domain: [0.5, starts.length + 0.5], whole: true};
  chart(
    left,
    {x, y: {label: "value", domain: padded(starts.map((start) => start.value))}},
    (frame) => {
      const ends = (/** @type {boolean} */ sound) =>
        starts.map((start, i) => [i + 1, isSound(start) === sound ? start.value : null]);
      line(frame, staircase(runningBest), accent);
      dots(frame, ends(false), grey, 5);
      dots(frame, ends(true), blue, starts.length > 100 ? 4 : 8);
    }
  );
  legend(left, [
    ["where each start ended", blue],
    ["the best so far", accent],
  ]);
  if (starts.some((start) => start.value !== null && !isSound(start)))
    legend(left, [["not feasible", grey]]);

  const rows = table(
    right,
    ["start", "value", "cost", "from", "to"],
    starts.map((start, i) => [
      i + 1,
      start.value,
      start.cost,
      inline(start.from, 4),
      inline(start.to, 5),
    ])
  );
  if (result.cut) note(right, "Later starts may be missing: long lists are cut short.");
  const ofStart = (/** @type {number} */ row) => tracks.filter((track) => track.start === row + 1);
  const kept = new Set(tracks.map((track) => track.start));
  if (!player || !starts.some((_, row) => kept.has(row + 1))) return;
  const choose = (/** @type {number} */ chosen) => {
    rows.classed("current", (/** @type {number} */ row) => row === chosen);
    player.follow(mainTrack(ofStart(chosen)));
  };
  rows
    .filter((/** @type {number} */ row) => kept.has(row + 1))
    .classed("pick", true)
    .on("click", (/** @type {number} */ row) => {
      choose(row);
      d3.select("#playback").node().scrollIntoView({behavior: "smooth"});
    });
  note(right, "Click a start to step through its iterations above.");
  if (kept.has(best + 1)) choose(best);
}
