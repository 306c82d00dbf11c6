// Keys and names come from the user's data: they reach the page through textContent alone.
(() => {
  "use strict";
  const byId = (id) => document.getElementById(id);
  const report = JSON.parse(byId("data").textContent);
  const COLOURS = ["#0072b2", "#8e44ad", "#b8860b", "#17808c", "#a0522d"];
  const MARKS = { REJECT: "#d55e00", ALARM: "#d55e00", FUTILITY: "#009e73", INCONCLUSIVE: "#566273" };
  const PAGE = 50;

  function add(parent, tag, text = "") {
    const element = parent.appendChild(document.createElement(tag));
    element.textContent = text;
    return element;
  }

  const count = (n) => n.toLocaleString("en-US");
  const short = (x) => (x == null ? "" : x !== 0 && Math.abs(x) < 1e-3 ? x.toExponential(1) : String(+x.toPrecision(Math.abs(x) >= 1e4 ? 12 : 4)));
  const percent = (x) => (x == null ? "" : `${+(100 * x).toPrecision(3)}%`);
  const power = (x) => (x == null ? "" : Math.abs(x) < 4 ? short(+(10 ** x).toPrecision(3)) : `1e${Math.round(x)}`);

  function showSummary() {
    byId("headline").textContent = report.headline;
    const leftOut = [];
    for (const monitor of report.monitors) {
      const card = add(byId("monitors"), "div");
      add(card, "h3", monitor.name);
      add(card, "p", monitor.counts);
      if (monitor.warning) {
        add(card, "p", monitor.warning).className = "ALARM";
      }
      const details = add(card, "details");
      add(details, "summary", "What it tests");
      add(details, "p", monitor.description);
      const keys = new Set(monitor.events.map((event) => event.key)).size;
      if (monitor.eventCount > monitor.events.length || keys > monitor.charts.length) {
        leftOut.push(`${monitor.name} lists ${count(monitor.events.length)} of ${count(monitor.eventCount)} events and charts ${count(monitor.charts.length)} keys`);
      }
    }
    byId("left-out").textContent = leftOut.length === 0 ? "" : `Left out to keep this page small: ${leftOut.join("; ")}. Rejections and alarms come first; the run's output has every event.`;
  }

  // Charts

  const charts = report.monitors.flatMap((monitor) => monitor.charts.map((chart) => ({ monitor, chart })));
  let plots = [];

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

  /** A line with `fillTo` is the top of a band that reaches down to the next line. */
  function plot(chart, title, lines, format, range) {
    const timed = chart.time !== undefined && chart.time.at(-1) > chart.time[0];
    const drawn = lines.filter((line) => line.data !== undefined);
    const options = {
      title,
      width: byId("charts").clientWidth,
      height: 220,
      ms: 1,
      tzDate: (time) => uPlot.tzDate(new Date(time), "Etc/UTC"),
      cursor: { sync: { key: "charts" } },
      scales: { x: { time: timed }, y: range ? { range: () => range } : {} },
      axes: [{ space: 90 }, { size: 70, values: (_, ticks) => ticks.map(format) }],
      series: [
        { label: timed ? "time (UTC)" : "observation" },
        ...drawn.map(({ label, stroke, dash, width = 1.5 }) => ({ label, stroke, dash, width, points: { show: chart.index.length < 3 }, value: (_, y) => format(y) })),
      ],
      bands: drawn.flatMap((line, i) => (line.fillTo ? [{ series: [i + 1, i + 2], fill: `${line.stroke}33` }] : [])),
      hooks: { draw: [(self) => drawMarks(self, chart)] },
    };
    plots.push(new uPlot(options, [timed ? chart.time : chart.index, ...drawn.map((line) => line.data)], byId("charts")));
  }

  const level = (chart, label, y, stroke) => ({ label, stroke, dash: [6, 4], width: 1, data: y == null ? undefined : chart.index.map(() => y) });
  const named = (track, label) => (track.arm ? `${track.arm} ${label}` : label);
  const colour = (i) => COLOURS[i % COLOURS.length];

  function boundLines(track, stroke, label) {
    return [
      { label: named(track, "upper"), data: track.upper, stroke, width: 0.5, fillTo: track.lower !== undefined },
      { label: named(track, "lower"), data: track.lower, stroke, width: 0.5 },
      { label: named(track, label), data: track.estimate, stroke },
    ];
  }

  function plotData(monitor, chart) {
    if (monitor.shows === "lift") {
      // The first intervals are vast, so the scale follows the last ones.
      const last = chart.tracks.flatMap((track) => [track.lower, track.upper, track.estimate].map((data) => data?.findLast((y) => y != null) ?? 0));
      const reach = 2.5 * Math.max(0.02, ...last.map(Math.abs));
      const lines = chart.tracks.flatMap((track, i) => boundLines(track, colour(i), "lift"));
      plot(chart, "Lift over the control, with its anytime-valid interval", [...lines, level(chart, "no lift", 0, "#566273")], percent, [Math.max(-1, -reach), reach]);
    } else if (monitor.shows === "share") {
      plot(chart, "Share of the arm that is furthest off", [{ label: "share", data: chart.tracks[0]?.estimate, stroke: colour(0) }], percent);
    } else {
      const values = chart.stretch === 1
        ? [{ label: "value", data: chart.high, stroke: "#566273", width: 1 }]
        : [{ label: "highest", data: chart.high, stroke: "#566273", width: 1, fillTo: true }, { label: "lowest", data: chart.low, stroke: "#566273", width: 1 }];
      const forecast = monitor.shows === "forecast" ? [{ label: "forecast", data: chart.tracks[0]?.expected, stroke: colour(0) }] : [];
      plot(chart, forecast.length > 0 ? "Data and forecast" : "Data", [...values, ...forecast, ...chart.tracks.flatMap((track) => boundLines(track, colour(0), "estimate"))], (y) => (y == null ? "" : String(+y.toPrecision(14))));
    }
  }

  function plotEvidence(monitor, chart) {
    const top = Math.log10(monitor.threshold);
    const floor = monitor.floor == null ? null : Math.log10(monitor.floor);
    const lines = chart.tracks.flatMap((track, i) => [
      { label: named(track, "unboosted"), data: track.unboosted, stroke: "#9aa4b2", width: 1 },
      { label: named(track, "evidence"), data: track.evidence, stroke: colour(i) },
    ]);
    const least = Math.min(0, floor ?? 0, ...lines.flatMap((line) => (line.data ?? []).filter((y) => y != null)));
    const bottom = Math.max(least, (floor ?? 0) - 3 * (top || 2));
    const margin = 0.1 * (top - bottom);
    lines.push(level(chart, monitor.watches ? "alarm" : "reject", top, MARKS.REJECT), level(chart, "futility, before boosting", floor, MARKS.FUTILITY));
    const ranks = monitor.shows === "forecast";
    const title = ranks ? "Rarity, as a multiple of what an alarm needs" : monitor.watches ? "Shiryaev-Roberts statistic" : "Evidence against H0 (e-value)";
    plot(chart, title, lines, power, [bottom - margin, top + margin + (ranks ? 3 : 0)]);
  }

  function showChart() {
    plots.forEach((old) => old.destroy());
    plots = [];
    const chosen = charts[byId("picker").selectedIndex];
    if (chosen === undefined) {
      return;
    }
    const { monitor, chart } = chosen;
    plotData(monitor, chart);
    if (monitor.threshold != null) {
      plotEvidence(monitor, chart);
    }
    const marked = chart.tracks.reduce((sum, track) => sum + track.marks.length, 0);
    byId("chart-note").textContent = [
      "Upright lines mark decisions: orange rejects or alarms, green is futility. Drag to zoom; double-click to zoom out.",
      chart.stretch > 1 ? `Each point stands for up to ${count(chart.stretch)} observations.` : "",
      marked < chart.decisions ? `Only the first ${count(marked)} of ${count(chart.decisions)} decisions are marked.` : "",
    ].join(" ");
  }

  // The table

  const rows = report.monitors.flatMap((monitor) =>
    monitor.events.map((event) => ({ ...event, evidence: event.statistic ?? event.e_value, format: ["lift", "share"].includes(monitor.shows) ? percent : short, chart: charts.findIndex((c) => c.monitor === monitor && c.chart.key === event.key) })),
  );
  const urgency = (row) => ({ REJECT: 0, ALARM: 0, UNDECIDED: 2 })[row.type] ?? 1;
  rows.sort((a, b) => urgency(a) - urgency(b));
  const estimate = (field) => ({ field, text: (row) => row.format(row[field]) });
  const columns = [
    { field: "monitor" }, { field: "key" }, { field: "type" }, { field: "reason" }, { field: "time" }, { field: "arm" }, { field: "direction" }, { field: "run" }, { field: "n" }, { field: "seen" },
    estimate("value"), estimate("expected"), { field: "since" },
    { field: "evidence", text: (row) => short(row.evidence) }, { field: "p_value", text: (row) => short(row.p_value) },
    estimate("estimate"), estimate("lower"), estimate("upper"),
  ].filter((column) => rows.some((row) => row[column.field] != null));
  let shown = PAGE;

  function showRow(row) {
    const line = add(byId("rows"), "tr");
    for (const { field, text } of columns) {
      const cell = add(line, "td");
      if (field === "key" && row.chart >= 0) {
        add(cell, "button", row.key).onclick = () => {
          byId("picker").selectedIndex = row.chart;
          showChart();
          byId("picker").scrollIntoView();
        };
      } else {
        cell.textContent = text ? text(row) : (row[field] ?? "");
        cell.className = field === "type" ? row.type : "";
      }
    }
  }

  function showTable() {
    const words = byId("filter").value.toLowerCase();
    const type = byId("type").value;
    const matching = rows.filter((row) => (!type || row.type === type) && `${row.monitor} ${row.key} ${row.arm ?? ""}`.toLowerCase().includes(words));
    byId("rows").replaceChildren();
    matching.slice(0, shown).forEach(showRow);
    byId("table-note").textContent = `Showing ${count(Math.min(shown, matching.length))} of ${count(matching.length)}.`;
    byId("more").hidden = matching.length <= shown;
  }

  function sortBy(field, heading) {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    [...byId("columns").children].forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const text = new Intl.Collator("en", { numeric: true }).compare;
    const value = (row) => (field === "time" && row.time ? Date.parse(row.time) : row[field]);
    rows.sort((first, second) => {
      const [a, b] = [value(first), value(second)];
      return a == null || b == null ? (a == null) - (b == null) : sign * (typeof a === "number" ? a - b : text(a, b));
    });
    showTable();
  }

  showSummary();
  charts.forEach(({ monitor, chart }) => add(byId("picker"), "option", `${monitor.name}: ${chart.key}`));
  new Set(rows.map((row) => row.type)).forEach((type) => add(byId("type"), "option", type));
  for (const { field } of columns) {
    const heading = add(byId("columns"), "th");
    add(heading, "button", field.replace("_", "-")).onclick = () => sortBy(field, heading);
  }
  byId("picker").onchange = window.onresize = showChart;
  byId("filter").oninput = byId("type").onchange = showTable;
  byId("more").onclick = () => {
    shown *= 4;
    showTable();
  };
  showChart();
  showTable();
})();
