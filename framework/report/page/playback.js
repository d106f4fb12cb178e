// The slider and the play button, which move the plot and the iteration table together.

/** The search as it stood at one step: its trials so far, its path, and its current point. */
class PathView {
  /**
   * @param {Selected} parent
   * @param {Report} report
   * @param {number[]} pair
   * @param {() => void} onFrame
   */
  constructor(parent, report, pair, onFrame) {
    this.report = report;
    this.pair = pair;
    /** @type {Frame | null} */
    this.frame = null;
    /** @type {Slice | undefined} */
    this.slice = undefined;
    this.levels = levelsOf(
      report.kept.evaluations.points.map((point) => point[2]),
      report.outline.maximize ? -1 : 1
    );
    drawLandscape(parent, report, pair, (frame, slice) => {
      const isRedrawn = this.frame !== null;
      this.frame = {...frame, plot: frame.plot.append("g").attr("class", "moving")};
      this.slice = slice;
      if (isRedrawn) onFrame();
    });
  }

  /**
   * In one variable, a point lies on the curve.
   * @param {Figure[]} at
   * @param {Figure} value
   * @returns {Figure[]}
   */
  place(at, value) {
    return this.pair.length === 2 ? this.pair.map((k) => at[k]) : [at[0], value];
  }

  /**
   * The objective near a place on the one axis.
   * @param {number} x
   * @returns {Figure}
   */
  heightAt(x) {
    const {points, records} = this.report.kept.evaluations;
    const known = [...records, ...points];
    return known.length === 0
      ? null
      : known[
          d3.scan(
            known,
            (/** @type {number[]} */ a, /** @type {number[]} */ b) =>
              Math.abs(a[4] - x) - Math.abs(b[4] - x)
          )
        ][2];
  }

  /**
   * @param {Frame} frame
   * @param {Track} track
   * @param {Step} step
   */
  drawTrials(frame, track, step) {
    const {outline, kept} = this.report;
    const place = (/** @type {number[]} */ point) => this.place(point.slice(4), point[2]);
    const isLast = step === track.steps[track.steps.length - 1];
    const isOwn = (/** @type {number[]} */ [cost]) => cost > track.from && cost <= step.cost;
    const tried = kept.evaluations.points.filter(([cost]) => isLast || cost <= step.cost);
    if (!this.slice && this.pair.length === 2) {
      drawValuedPoints(frame, tried, place, this.levels, outline.maximize ? -1 : 1);
      return;
    }
    const size = this.pair.length === 1 ? 7 : tried.length > 2000 ? 2 : 3.5;
    dots(frame, tried.filter((point) => !isOwn(point)).map(place), "#616e7c", size).attr(
      "opacity",
      0.35
    );
    dots(frame, tried.filter(isOwn).map(place), this.pair.length === 1 ? blue : ink, size).attr(
      "opacity",
      0.65
    );
  }

  /**
   * @param {Track} track
   * @param {number} index
   */
  show(track, index) {
    const frame = this.frame;
    if (!frame) return;
    const step = track.steps[index];
    const isCurve = this.pair.length === 1;
    frame.plot.selectAll("*").remove();
    const [lower, upper] = ["lower", "upper"].map(
      (name) => step.cells[track.columns.lastIndexOf(name)]
    );
    if (isCurve && track.isPath && typeof lower === "number" && typeof upper === "number") {
      band(frame, lower, upper).attr("class", "bracket");
    }
    this.drawTrials(frame, track, step);
    if (track.isPath && !isCurve) {
      const places = [track.origin, ...track.steps.slice(0, index + 1).map(({at}) => at)];
      const path = places.flatMap((at) => (at ? [this.place(at, null)] : []));
      line(frame, path, "white").attr("stroke-width", 4).attr("opacity", 0.7);
      line(frame, path, accent).classed("path", true);
      dots(frame, path, accent, path.length > 200 ? 3 : 5.5);
    }
    const answer = this.report.kept.axes.map((axis) => axis.answer);
    star(
      frame,
      this.place(answer, isCurve && answer[0] !== null ? this.heightAt(answer[0]) : null)
    );
    const at =
      step.at && pixelsOf(frame, this.place(step.at, isCurve ? this.heightAt(step.at[0]) : null));
    if (at)
      frame.plot
        .append("circle")
        .attr("class", "current")
        .attr("r", 9)
        .attr("transform", `translate(${at})`);
  }
}

/** A track's iterations. Only the stretch around the current one is in the page. */
class StepTable {
  /**
   * @param {Selected} parent
   * @param {(index: number) => void} onPick
   */
  constructor(parent, onPick) {
    this.holder = parent;
    this.onPick = onPick;
    /** @type {Track | null} */
    this.track = null;
    this.first = 0;
    /** @type {Selected} */
    this.rows = null;
  }

  /**
   * @param {Track} track
   * @param {number} index
   */
  show(track, index) {
    const stretch = 500;
    const first = index - (index % stretch);
    if (track !== this.track || first !== this.first) {
      this.track = track;
      this.first = first;
      this.holder.selectAll("*").remove();
      const steps = track.steps.slice(first, first + stretch);
      this.rows = table(
        this.holder,
        track.columns,
        steps.map((step) => step.cells)
      )
        .classed("pick", true)
        .on("click", (/** @type {number} */ row) => this.onPick(first + row));
      note(
        this.holder,
        [
          track.steps.length > stretch
            ? `The table holds ${stretch} rows at a time; the slider reaches the rest.`
            : "",
          track.isThinned ? "A long table is thinned." : "",
          track.run && !track.run.own
            ? "The columns are those of the problem that this stage was given."
            : "",
          track.isPath ? "" : "The ring marks the latest point tried.",
        ].join(" ")
      );
    }
    const current = this.rows
      .classed("current", (/** @type {number} */ row) => first + row === index)
      .nodes()[index - first];
    const box = this.holder.select(".scroll").node();
    const isInView =
      current.offsetTop > box.scrollTop + 30 &&
      current.offsetTop < box.scrollTop + box.clientHeight - 30;
    if (!isInView) box.scrollTop = current.offsetTop - box.clientHeight / 2;
  }
}

class Player {
  /**
   * @param {Selected} part
   * @param {Report} report
   * @param {Track[]} tracks
   */
  constructor(part, report, tracks) {
    this.report = report;
    this.tracks = tracks;
    this.track = tracks[0];
    this.index = 0;
    this.timer = 0;

    const choices = part.append("div").attr("class", "controls");
    this.list = this.listOfTracks(choices);
    const names = report.kept.axes.map((axis) => axis.name);
    if (names.length > 2) pairChooser(choices, names, (pair) => this.plot(pair));
    const controls = part.append("div").attr("class", "controls");
    this.button = controls
      .append("button")
      .text("Play")
      .on("click", () => (this.timer ? this.pause() : this.play()));
    this.slider = controls
      .append("input")
      .attr("type", "range")
      .attr("min", 0)
      .attr("aria-label", "iteration")
      .on("input", () => this.pick(Number(this.slider.property("value"))));
    this.counter = controls.append("output");
    const halves = columns(part);
    this.picture = halves.append("div");
    this.table = new StepTable(halves.append("div").attr("class", "steps"), (index) =>
      this.pick(index)
    );
    /** @type {PathView | null} */
    this.view = null;
    if (names.length > 0) this.plot(names.length > 1 ? [0, 1] : [0]);
  }

  /**
   * @param {Selected} parent
   * @returns {Selected}
   */
  listOfTracks(parent) {
    const list = parent.append("label").text("follow ").append("select").attr("name", "track");
    /** @type {Map<string, Selected>} */
    const groups = new Map();
    this.tracks.forEach(({group, label}, i) => {
      if (!groups.has(group)) groups.set(group, list.append("optgroup").attr("label", group));
      groups.get(group).append("option").attr("value", i).text(label);
    });
    return list.on("change", () => this.follow(this.tracks[Number(list.property("value"))]));
  }

  /** @param {number[]} pair */
  plot(pair) {
    this.picture.selectAll("*").remove();
    this.view = new PathView(this.picture, this.report, pair, () => this.show(this.index));
    this.view.show(this.track, this.index);
  }

  /** @param {Track} track */
  follow(track) {
    this.track = track;
    this.list.property("value", this.tracks.indexOf(track));
    this.slider.attr("max", track.steps.length - 1);
    this.pick(track.steps.length - 1);
  }

  /** @param {number} index */
  pick(index) {
    this.pause();
    this.show(index);
  }

  /** @param {number} index */
  show(index) {
    const {steps} = this.track;
    this.index = index;
    this.slider.property("value", index);
    this.counter.text(`${index + 1} of ${steps.length}`);
    if (this.view) this.view.show(this.track, index);
    this.table.show(this.track, index);
  }

  /** Takes at most about ten seconds, however many the steps. */
  play() {
    const last = this.track.steps.length - 1;
    const interval = Math.max(50, Math.min(10000 / last, 500));
    const stride = Math.ceil(last / 200);
    if (this.index === last) this.show(0);
    this.button.text("Pause");
    this.timer = window.setInterval(() => {
      this.show(Math.min(this.index + stride, last));
      if (this.index === last) this.pause();
    }, interval);
  }

  pause() {
    window.clearInterval(this.timer);
    this.timer = 0;
    this.button.text("Play");
  }
}

/**
 * @param {Selected} page
 * @param {Report} report
 * @param {Track[]} tracks
 * @returns {Player | null}
 */
function drawPlayback(page, report, tracks) {
  if (tracks.length === 0) return null;
  const player = new Player(section(page, "The search, step by step", "playback"), report, tracks);
  player.follow(mainTrack(tracks));
  return player;
}
