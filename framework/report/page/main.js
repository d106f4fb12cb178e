// Puts the page together from the data that the host wrote into it.

/** @returns {void} */
function main() {
  const data = JSON.parse(d3.select("#data").text());
  const page = d3.select("main");
  if (data.comparison) {
    drawComparison(page, data.comparison);
  } else {
    drawReport(page, {...data, result: data.result || resultSoFar(data.outline, data.kept)});
  }
}

/**
 * @param {Selected} page
 * @param {Report} report
 */
function drawReport(page, report) {
  drawVerdict(page, report);
  const answer = columns(page);
  drawVariables(answer.append("div"), report);
  drawConstraints(answer.append("div"), report);
  drawCurves(page, report);
  drawFit(page, report.kept.fit);
  drawTrajectory(page, report.kept.trajectory);
  drawFront(page, report);
  const tracks = tracksOf(report);
  const play = drawPlayback(page, report, tracks);
  drawStarts(page, report, tracks, play);
  drawHistory(page, report);
  drawPipeline(page, report);
  drawProtocol(page, report);
}
