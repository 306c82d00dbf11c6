// The charts of one test: its data or its lift, and its evidence against the thresholds.

const COLOURS = ["#0072b2", "#8e44ad", "#b8860b", "#17808c", "#a0522d"];
const GREY = "#566273";
const MARKS = { REJECT: "#d55e00", ALARM: "#d55e00", FUTILITY: "#009e73", INCONCLUSIVE: GREY };

/** @param {Figure} x */
const power = (x) => (x == null ? "" : Math.abs(x) < 4 ? short(10 ** x) : `1e${Math.round(x)}`);

/**
 * @param {Chart} chart
 * @param {string} label
 * @param {Figure} y
 * @param {string} stroke
 * @returns {Line}
 */
const level = (chart, label, y, stroke) => ({
  label,
  stroke,
  dash: [6, 4],
  width: 1,
  data: y == null ? undefined : chart.index.map(() => y),
});

/**
 * @param {Track} track
 * @param {string} label
 */
const named = (track, label) => (track.arm ? `${track.arm} ${label}` : label);

/** @param {number} i */
const colour = (i) => COLOURS[i % COLOURS.length];

/**
 * Shades each incident from its alarm to its end, or to the edge while it is open.
 * @param {uPlot} plot
 * @param {Episode[]} spans
 * @param {boolean} timed
 */
function drawSpans(plot, spans, timed) {
  const { ctx, bbox } = plot;
  const right = bbox.left + bbox.width;
  /** @param {TestEvent} event */
  const at = (event) =>
    Math.min(right, Math.max(bbox.left, plot.valToPos(timed ? Date.parse(event.time ?? "") : event.seen, "x", true)));
  ctx.save();
  ctx.fillStyle = "#fde6d5";
  for (const { first, end } of spans) {
    ctx.fillRect(at(first), bbox.top, Math.max(0, (end ? at(end) : right) - at(first)), bbox.height);
  }
  ctx.restore();
}

/**
 * @param {uPlot} plot
 * @param {Chart} chart
 */
function drawMarks(plot, chart) {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.setLineDash([]);
  ctx.lineWidth = 1.5 * devicePixelRatio;
  for (const mark of chart.tracks.flatMap((track) => track.marks)) {
    const x = plot.valToPos(plot.data[0][mark.point], "x", true);
    if (x >= bbox.left - 1 && x <= bbox.left + bbox.width + 1) {
      ctx.strokeStyle = MARKS[mark.type];
      ctx.beginPath();
      ctx.moveTo(x, bbox.top);
      ctx.lineTo(x, bbox.top + bbox.height);
      ctx.stroke();
    }
  }
  ctx.restore();
}

/**
 * @param {Chart} chart
 * @param {Drawing} drawing
 * @param {HTMLElement} box
 */
function draw(chart, { title, lines, format, scale }, box) {
  const { time = [] } = chart;
  const timed = time[time.length - 1] > time[0];
  const drawn = lines.filter((line) => line.data !== undefined);
  /** @type {uPlot.Series.Value} */
  const value = (_, y) => format(y);
  /** @type {uPlot.Options} */
  const options = {
    title,
    width: box.clientWidth,
    height: 190,
    ms: 1,
    tzDate: (millis) => uPlot.tzDate(new Date(millis), "Etc/UTC"),
    cursor: { sync: { key: "charts" } },
    scales: { x: { time: timed }, y: scale ? { range: () => scale } : {} },
    axes: [{ space: 90 }, { size: 64, values: (_, ticks) => ticks.map(format) }],
    series: [
      { label: timed ? "time (UTC)" : "observation" },
      ...drawn.map(({ label, data = [], stroke, dash, width = 1.5 }) => ({
        label,
        stroke,
        dash,
        width,
        points: { show: data.filter((y) => y != null).length < 3 },
        value,
      })),
    ],
    bands: drawn.flatMap((line, i) => (line.fillTo ? [{ series: [i + 1, i + 2], fill: `${line.stroke}33` }] : [])),
    hooks: {
      drawClear: [(self) => drawSpans(self, chart.spans ?? [], timed)],
      draw: [(self) => drawMarks(self, chart)],
    },
  };
  return new uPlot(options, [timed ? time : chart.index, ...drawn.map((line) => line.data ?? [])], box);
}

/**
 * @param {Track} track
 * @param {string} stroke
 * @param {string} label
 * @returns {Line[]}
 */
function boundLines(track, stroke, label) {
  return [
    { label: named(track, "upper"), data: track.upper, stroke, width: 0.5, fillTo: track.lower !== undefined },
    { label: named(track, "lower"), data: track.lower, stroke, width: 0.5 },
    { label: named(track, label), data: track.estimate, stroke },
  ];
}

/**
 * @param {Monitor} monitor
 * @param {Chart} chart
 * @returns {Drawing}
 */
function dataFigure(monitor, chart) {
  if (monitor.shows === "lift") {
    // The first intervals are vast, so the scale follows the last ones.
    const last = chart.tracks.flatMap((track) =>
      [track.lower, track.upper, track.estimate].map((data) => data?.findLast((y) => y != null) ?? 0),
    );
    const reach = 2.5 * Math.max(0.02, ...last.map(Math.abs));
    const lines = [
      ...chart.tracks.flatMap((track, i) => boundLines(track, colour(i), "lift")),
      level(chart, "no lift", 0, GREY),
    ];
    return {
      title: "Lift over the control, with its interval",
      lines,
      format: (y) => percent(y),
      scale: [Math.max(-1, -reach), reach],
    };
  }
  const first = chart.tracks[0] ?? {};
  if (monitor.shows === "share") {
    return {
      title: "Share of the arm that is furthest off",
      lines: [{ label: "share", data: first.estimate, stroke: colour(0) }],
      format: (y) => percent(y),
    };
  }
  const values =
    (chart.stretch ?? 1) > 1
      ? [
          { label: "highest", data: chart.high, stroke: GREY, width: 1, fillTo: true },
          { label: "lowest", data: chart.low, stroke: GREY, width: 1 },
        ]
      : [
          {
            label: "value",
            data: chart.high ?? (monitor.shows === "forecast" ? first.value : undefined),
            stroke: GREY,
            width: 1,
          },
        ];
  const forecast = monitor.shows === "forecast" ? [{ label: "forecast", data: first.expected, stroke: colour(0) }] : [];
  const lines = [...values, ...forecast, ...chart.tracks.flatMap((track) => boundLines(track, colour(0), "estimate"))];
  return {
    title: forecast.length > 0 ? "Data and forecast" : chart.high ? "Data" : "Estimate",
    lines,
    format: (y) => (y == null ? "" : String(+y.toPrecision(12))),
  };
}

/**
 * @param {Monitor} monitor
 * @param {number} threshold
 * @param {Chart} chart
 * @returns {Drawing}
 */
function evidenceFigure(monitor, threshold, chart) {
  const top = Math.log10(threshold);
  const floor = monitor.floor == null ? null : Math.log10(monitor.floor);
  /** @type {Line[]} */
  const lines = chart.tracks.flatMap((track, i) => [
    { label: named(track, "unboosted"), data: track.unboosted, stroke: "#9aa4b2", width: 1 },
    { label: named(track, "evidence"), data: track.evidence, stroke: colour(i) },
  ]);
  const least = Math.min(0, floor ?? 0, ...lines.flatMap((line) => (line.data ?? []).filter((y) => y != null)));
  const bottom = Math.max(least, (floor ?? 0) - 3 * (top || 2));
  // One row of totals can take an experiment's evidence far past its threshold.
  const leaps = monitor.shows === "lift" || monitor.shows === "share";
  const most = Math.max(top, ...lines.flatMap((line) => (leaps ? (line.data ?? []).filter((y) => y != null) : [])));
  const margin = 0.1 * (most - bottom);
  lines.push(
    level(chart, monitor.watches ? "alarm" : "reject", top, MARKS.REJECT),
    level(chart, "futility, before boosting", floor, MARKS.FUTILITY),
  );
  const ranks = monitor.shows === "forecast";
  const title = ranks
    ? "Rarity, as a multiple of what an alarm needs"
    : monitor.watches
      ? "Evidence of a change (Shiryaev-Roberts statistic)"
      : "Evidence (e-value)";
  return { title, lines, format: power, scale: [bottom - margin, most + margin + (ranks ? 3 : 0)] };
}

/**
 * Draws into an element that is on the page, and returns the plots.
 * @param {Monitor} monitor
 * @param {Chart} chart
 * @param {HTMLElement} row
 */
function drawCharts(monitor, chart, row) {
  const figures = [
    dataFigure(monitor, chart),
    ...(monitor.threshold == null ? [] : [evidenceFigure(monitor, monitor.threshold, chart)]),
  ].filter((figure) => figure.lines.some((line) => line.data !== undefined));
  // All boxes come first, since each takes its width from their number.
  const boxes = figures.map(() => row.appendChild(document.createElement("div")));
  return figures.map((figure, i) => draw(chart, figure, boxes[i]));
}

/** @param {uPlot} plot */
function isZoomed({ data: [xs], scales: { x } }) {
  return xs.length > 1 && (Number(x.min) > xs[0] || Number(x.max) < xs[xs.length - 1]);
}
