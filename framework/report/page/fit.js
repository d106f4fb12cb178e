// A fit: for each response, the data with the fitted curve, and the residuals.

/**
 * @param {Selected} page
 * @param {Fit | null | undefined} fit
 */
function drawFit(page, fit) {
  if (!fit) return;
  const part = section(page, "The fit", "fit");
  for (const response of fit.responses) {
    if (fit.count > 1) part.append("h3").text(response.title);
    drawResponse(part, response);
  }
  if (fit.responses.length < fit.count)
    note(part, `${fit.responses.length} of the ${counted(fit.count, "response")} are shown.`);
}

/**
 * @param {Selected} part
 * @param {FitResponse} fit
 */
function drawResponse(part, fit) {
  const halves = columns(part);
  const {observed, fitted, predictor, residuals} = fit;
  const size = residuals.length > 500 ? 2.5 : 6;
  // With several predictors there is no one curve, so the data stand against the fitted values.
  const along = predictor
    ? predictor.values
    : fitted ||
      residuals.map((_, i) => 1 + (i * (fit.rows - 1)) / Math.max(residuals.length - 1, 1));
  const x = {
    label: predictor ? predictor.name : fitted ? "fitted value" : "row",
    domain: predictor?.log ? logPadded(along) : padded(along),
    log: Boolean(predictor?.log),
  };

  if (observed && fitted) {
    const left = halves.append("div");
    chart(
      left,
      {x, y: {label: String(fit.observed_name), domain: padded([...observed, ...fitted])}},
      (frame) => {
        dots(frame, d3.zip(along, observed), blue, size)
          .classed("data", true)
          .attr("opacity", 0.75);
        const curve = predictor
          ? d3.zip(predictor.along, predictor.curve)
          : d3.zip(x.domain, x.domain);
        line(frame, curve, accent).classed("curve", true);
      }
    );
    legend(left, [
      ["data", blue],
      ["fitted", accent],
    ]);
  }
  const right = halves.append("div");
  const reach = d3.max(residuals, Math.abs);
  chart(right, {x, y: {label: "residual", domain: padded([-reach, reach])}}, (frame) => {
    rule(frame, 0);
    dots(frame, d3.zip(along, residuals), blue, size)
      .classed("residuals", true)
      .attr("opacity", 0.75);
  });
  note(
    right,
    "Left side less right, after any weights and loss. A pattern here is something that the formula misses." +
      (residuals.length < fit.rows
        ? ` ${residuals.length} of the ${counted(fit.rows, "row")} are shown.`
        : "")
  );
}
