// A line of steps through some points, on labelled axes.

const CHART = { width: 520, height: 240, left: 76, right: 24, top: 10, bottom: 40 };

/** The range of an axis, and round values within it. */
function axis(values) {
  const least = Math.min(...values), most = Math.max(...values);
  const margin = 0.05 * (most - least || Math.abs(most) || 1);
  const low = least - margin, span = most + margin - low;
  const power = 10 ** Math.floor(Math.log10(span / 5));
  const step = power * [1, 2, 5, 10].find((factor) => span / (factor * power) <= 6);
  const ticks = [];
  for (let n = Math.ceil(low / step); n * step <= low + span; n++) ticks.push(n * step + 0);
  return { ticks, share: (value) => (value - low) / span };
}

/** The chart, whose circles are the points in their order. */
function stepChart(points, xTitle, yTitle, radius) {
  const { width, height, left, right, top, bottom } = CHART;
  const [across, up] = [0, 1].map((side) => axis(points.map((point) => point[side])));
  const x = (value) => left + across.share(value) * (width - left - right);
  const y = (value) => height - bottom - up.share(value) * (height - top - bottom);
  const label = (words, x, y, anchor) => svg("text", { x, y, "text-anchor": anchor }, words);
  const turned = { transform: `translate(10,${height / 2 - 15}) rotate(-90)` };
  const path = points.map(([a, b], n) => (n ? `H${x(a)}V${y(b)}` : `M${x(a)},${y(b)}`)).join("");
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}` },
    ...up.ticks.flatMap((tick) => [
      svg("path", { class: "grid", d: `M${left},${y(tick)}H${width - right}` }),
      label(figure(tick, 3), left - 6, y(tick) + 4, "end"),
    ]),
    ...across.ticks.map((tick) => label(figure(tick, 3), x(tick), height - bottom + 16, "middle")),
    label(xTitle, (left + width - right) / 2, height - 4, "middle"),
    svg("g", turned, label(yTitle, 0, 0, "middle")),
    svg("path", { class: "line", d: path }),
    ...points.map(([a, b]) => svg("circle", { cx: x(a), cy: y(b), r: radius })),
  );
}
