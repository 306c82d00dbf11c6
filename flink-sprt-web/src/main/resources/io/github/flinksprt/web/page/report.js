// Fills the page from the data of a finished run, which the page holds.

const MOST_CARDS = 24;
const MOST_OF_A_KEY = 20;

/** @type {ReportData} */
const report = JSON.parse(byId("data").textContent);

/** @param {TestEvent} event */
const urgency = (event) =>
  needsAttention(event) || event.type === "RECOVERED" ? 0 : isOpen(event) ? 3 : event.verdict === "ship" ? 1 : 2;

const events = report.monitors.flatMap((monitor) => monitor.events).sort((a, b) => urgency(a) - urgency(b));

const { incidents, incidentTotal, ended, endedTotal } = report;
const endedAlarms = new Set(events.map((event) => event.alarm));

/** @param {TestEvent} event */
const isUnended = (event) => event.type === "ALARM" && monitorOf(event.monitor).recovers && !endedAlarms.has(event.id);

/**
 * @param {number} all
 * @param {number} shown
 * @param {string} what
 */
const more = (all, shown, what) => (all > shown ? `${count(all - shown)} more ${what} are in the table below.` : "");

/** @param {ReportChart} chart */
function chartNote(chart) {
  const marked = chart.tracks.reduce((sum, track) => sum + track.marks.length, 0);
  return [
    chart.stretch > 1 ? `Each point stands for up to ${count(chart.stretch)} observations.` : "",
    marked < chart.decisions
      ? `Only the first ${count(marked)} of ${count(chart.decisions)} decisions are marked.`
      : "",
  ]
    .join(" ")
    .trim();
}

function showReportedKey() {
  const key = linkedKey() ?? ((incidents[0] ?? ended[0])?.members[0].first ?? events[0])?.key;
  const ofKey = events.filter((event) => event.key === key);
  const own = episodesOf(
    ofKey,
    ofKey.filter(isUnended).map((first) => ({ first, open: true })),
  );
  /** @type {NotedChart[]} */
  const charts = report.monitors.flatMap((monitor) => {
    const chart = monitor.charts.find((one) => one.key === key);
    const missing = own.some(({ first }) => first.monitor === monitor.name && !monitor.plan)
      ? [{ monitor: monitor.name, note: "This chart was left out, to keep the page small." }]
      : [];
    return chart ? [{ ...chart, monitor: monitor.name, note: chartNote(chart) }] : missing;
  });
  showKeyScorecards(ofKey.slice(0, MOST_CARDS));
  showKey(
    key,
    own,
    charts,
    own.length === 0 ? "The report has no event of this key." : more(own.length, MOST_OF_A_KEY, "of its events"),
    MOST_OF_A_KEY,
  );
}

/**
 * @param {TableOrder} order
 * @returns {(first: TestEvent, second: TestEvent) => number}
 */
function compare({ column, sign }) {
  const text = new Intl.Collator("en", { numeric: true }).compare;
  return (first, second) => {
    const [a, b] = [column.value(first), column.value(second)];
    return a == null || b == null
      ? Number(a == null) - Number(b == null)
      : sign * (typeof a === "number" ? a - Number(b) : text(a, String(b)));
  };
}

function update() {
  const [search, monitor, type] = [byId("search").value, byId("monitor").value, byId("type").value];
  const matching = events.filter(
    (event) =>
      (!type || event.type === type) &&
      (!monitor || event.monitor === monitor) &&
      [event.key, event.monitor, event.arm ?? ""].some((text) =>
        text.toLowerCase().includes(search.trim().toLowerCase()),
      ),
  );
  if (tableQuery.order) {
    matching.sort(compare(tableQuery.order));
  }
  showTable(matching.slice(tableQuery.offset, tableQuery.offset + PAGE_SIZE), matching.length, update);
  showReportedKey();
}

function showSummary() {
  document.title = "flink-sprt report";
  byId("headline").textContent = report.headline;

  const warnings = report.monitors
    .filter((monitor) => monitor.warning)
    .map((monitor) => `${monitor.name}: ${monitor.warning}`);
  const judges = report.monitors.some((monitor) => monitor.plan);
  const nothing = [
    report.monitors.some((monitor) => !monitor.plan) &&
      (ended.length > 0 ? "Every alarm has ended, and there is no rejection." : "There is no rejection and no alarm."),
    judges && "No verdict is roll-back or broken.",
  ];
  showAttention(
    warnings,
    incidents,
    incidents.length > 0
      ? `${incidents[0].open > 0 ? "What is open had not ended when the input did. " : ""}${more(incidentTotal, incidents.length, judges ? "that need attention" : "rejections and alarms")}`.trim()
      : nothing.filter(Boolean).join(" "),
  );
  showEnded(ended, more(endedTotal, ended.length, "that have ended"));
  showChance(report.monitors);
  const cards = events.filter(isScorecard);
  showScorecards(cards.slice(0, MOST_CARDS), more(cards.length, MOST_CARDS, "treatments"));
  const lifts = events.filter(isLift);
  showExperiments(lifts.slice(0, MOST_CARDS), more(lifts.length, MOST_CARDS, "results"));
  const leftOut = report.monitors
    .filter(
      (monitor) =>
        monitor.eventCount > monitor.events.length ||
        (!monitor.plan && new Set(monitor.events.map((event) => event.key)).size > monitor.charts.length),
    )
    .map(
      (monitor) =>
        `${monitor.name} lists ${count(monitor.events.length)} of ${count(monitor.eventCount)} events${monitor.plan ? "" : ` and charts ${count(monitor.charts.length)} keys`}`,
    );
  note(
    "left-out",
    leftOut.length === 0
      ? ""
      : `Left out to keep this page small: ${leftOut.join("; ")}. ${judges ? "What needs attention comes" : "Rejections and alarms come"} first; the run's output has every event.`,
  );
}

keyField = report.key;
brokenSplits = events
  .filter((event) => event.arms && !isLift(event) && event.type === "REJECT")
  .map(({ key, monitor }) => ({ key, monitor }));
start(
  report.monitors,
  "All events",
  TYPES.filter((type) => events.some((event) => event.type === type)),
  update,
);
showSummary();
update();
