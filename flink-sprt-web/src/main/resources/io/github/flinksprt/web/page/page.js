// The sections that the report and the live page share. Keys, names and dead letters come from the user's data:
// they reach the page as text nodes alone.

/**
 * @template {keyof PageElements} Id
 * @param {Id} id
 */
const byId = (id) => /** @type {PageElements[Id]} */ (document.getElementById(id));

const PAGE_SIZE = 25;
const TYPES = ["REJECT", "ALARM", "RECOVERED", "VERDICT", "FUTILITY", "INCONCLUSIVE", "PROGRESS", "UNDECIDED"];

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...Child} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children.filter((child) => child != null && child !== false));
  return made;
}

/**
 * @param {"div" | "span"} name
 * @param {string} className
 * @param {Partial<CSSStyleDeclaration>} style
 * @param {string} [text]
 */
function placed(name, className, style, text) {
  const made = element(name, className, text);
  Object.assign(made.style, style);
  return made;
}

/** @type {Monitor[]} */
let monitors = [];

/** @type {BrokenSplit[]} */
// biome-ignore lint/style/useConst: report.js and live.js assign it.
let brokenSplits = [];

/**
 * @param {string} name
 * @returns {Monitor}
 */
const monitorOf = (name) =>
  monitors.find((monitor) => monitor.name === name) ?? { name, settings: {}, shows: "values" };

/** @param {TestEvent} event */
const needsAttention = (event) =>
  event.type === "REJECT" ||
  event.type === "ALARM" ||
  event.reason === "split" ||
  event.verdict === "roll-back" ||
  event.verdict === "broken";

/**
 * @param {TestEvent} event
 * @returns {event is ExperimentEvent & { lower: Figure }}
 */
const isLift = (event) => isOfExperiment(event) && Object.hasOwn(event, "lower");

/**
 * @param {string} kind a type of event, a verdict or a status
 * @param {string} text
 */
function label(kind, text) {
  const made = element("span", "tag", text);
  made.dataset.kind = kind;
  return made;
}

/** @param {TestEvent} event */
const tag = ({ type, verdict }) => label(verdict ?? type, (verdict ?? type).toUpperCase());

/** @param {string | number | undefined} time */
const when = (time) => element("time", "", time == null ? "" : clock(time));

/** @param {TestEvent} event */
function words(event) {
  const doubted =
    (isLift(event) || isScorecard(event)) &&
    event.reason !== "split" &&
    event.verdict !== "broken" &&
    brokenSplits.some(
      (split) =>
        split.key === event.key && monitorOf(split.monitor).settings.arm === monitorOf(event.monitor).settings.arm,
    );
  const monitor = monitorOf(event.monitor);
  return (
    (isScorecard(event) ? verdictSentence(event, monitor) : sentence(event, monitor)) +
    (doubted ? " Do not rely on this: the experiment's split is broken." : "")
  );
}

const linkedKey = () => new URLSearchParams(location.hash.slice(1)).get("key");

/** @param {string} key */
function keyLink(key) {
  const link = element("a", "", key);
  link.href = `#${new URLSearchParams({ key })}`;
  link.onclick = () => setTimeout(() => byId("key-section").scrollIntoView(), 50);
  return link;
}

/** @type {Map<SectionId, string>} */
const shownIn = new Map();

/**
 * Builds an element's content anew only if its data has changed, so that a selection or the focus in it lasts.
 * @param {SectionId} id
 * @param {unknown} data
 * @param {() => (Node | string)[]} build
 */
function fill(id, data, build) {
  const text = JSON.stringify([data, brokenSplits]);
  if (shownIn.get(id) !== text) {
    shownIn.set(id, text);
    byId(id).replaceChildren(...build());
  }
}

/**
 * @param {SectionId} id
 * @param {string} text
 */
const note = (id, text) => fill(id, text, () => (text ? [text] : []));

// Experiments

/** @param {TestEvent} event */
function intervalBar({ estimate, lower, upper }) {
  if (lower == null && upper == null) {
    return null;
  }
  const reach = 1.15 * Math.max(0.01, ...[estimate, lower, upper].map((x) => Math.abs(x ?? 0)));
  // Most metrics cannot fall by more than all of them, so the left half may have a scale of its own.
  const fall = Math.min(reach, Math.max(1, -(lower ?? 0), -(estimate ?? 0)));
  /** @param {number} x */
  const at = (x) => 50 + (50 * x) / (x < 0 ? fall : reach);
  const [from, to] = [at(lower ?? -fall), at(upper ?? reach)];
  return element(
    "div",
    "interval",
    placed("div", "range", { left: `${from}%`, width: `${to - from}%` }),
    placed("div", "zero", { left: "50%" }),
    estimate != null && placed("div", "point", { left: `${at(estimate)}%` }),
    placed("span", "", { left: "0" }, signed(-fall)),
    placed("span", "", { left: "50%", transform: "translateX(-50%)" }, "no lift"),
    placed("span", "", { right: "0" }, signed(reach)),
  );
}

/**
 * @param {TestEvent} event
 * @param {Monitor} monitor
 */
function distance(event, { threshold, settings }) {
  if (!isOpen(event) || event.log_e_value == null || threshold == null) {
    return [];
  }
  const bar = element("progress", "");
  bar.value = Math.max(0, event.log_e_value / Math.log(threshold));
  bar.setAttribute("aria-label", "Evidence, on a log scale");
  const sought =
    wordFor({ increase: "an increase", decrease: "a decrease" }, settings.direction?.toLowerCase()) ?? "a difference";
  return [
    bar,
    element(
      "p",
      "note",
      `The evidence for ${sought} is ${short(event.e_value, 2)}, and ${short(threshold)} decides. It can fall as well as rise.`,
    ),
  ];
}

/** @param {ExperimentEvent} event */
function experimentCard(event) {
  const monitor = monitorOf(event.monitor);
  const { quantile, per } = monitor.settings;
  const compared = levelOf({ quantile: quantile ? +quantile : null, ratio: Boolean(per) });
  const arms = Object.entries(event.arms).map(
    ([name, arm]) =>
      `${name}: ${unitsOf(monitor, arm.count)}${arm.mean == null ? "" : `, ${compared} ${short(arm.mean)}`}`,
  );
  return element(
    "div",
    "",
    element("h3", "", tag(event), keyLink(event.key), ` · ${event.monitor}`),
    element("p", "", words(event)),
    intervalBar(event),
    ...arms.map((text) => element("div", "note", text)),
    ...distance(event, monitor),
    event.time != null && element("div", "note", "As of ", when(event.time)),
  );
}

/**
 * @param {ExperimentEvent[]} events
 * @param {string} footnote
 */
function showExperiments(events, footnote) {
  byId("experiments-section").hidden = events.length === 0 && !footnote;
  fill("experiments", events, () => events.map(experimentCard));
  note("experiments-note", footnote);
}

// One key

/** @type {uPlot[]} */
let plots = [];

/** @type {{ key?: string, data?: string, width?: number }} */
let plotted = {};

/**
 * @param {string | undefined} key
 * @param {NotedChart[]} charts
 */
function showCharts(key, charts) {
  const next = { key, data: JSON.stringify(charts), width: byId("charts").clientWidth };
  if (key === plotted.key && next.width === plotted.width && (next.data === plotted.data || plots.some(isZoomed))) {
    return;
  }
  plotted = next;
  const box = byId("charts");
  // New plots get their height a moment later, and the page must not jump meanwhile.
  box.style.minHeight = `${box.clientHeight}px`;
  requestAnimationFrame(() => {
    box.style.minHeight = "";
  });
  for (const old of plots) {
    old.destroy();
  }
  box.replaceChildren();
  plots = charts.flatMap((chart) => {
    const row = element("div", "plots");
    box.append(element("h3", "", chart.monitor), row, element("p", "note", ...(chart.note ? [chart.note] : [])));
    return chart.index ? drawCharts(monitorOf(chart.monitor), chart, row) : [];
  });
  if (plots.length > 0) {
    box.append(
      element(
        "p",
        "note",
        "Upright lines mark decisions: orange rejects or alarms, and green is futility. ",
        charts.some((chart) => chart.spans?.length) && "An incident was open where the chart is shaded. ",
        "Drag to zoom in, and double-click to zoom out.",
      ),
    );
  }
}

// The table

/** @type {TableColumn[]} */
const COLUMNS = [
  { title: "key", style: "name", value: (event) => event.key, cell: (event) => keyLink(event.key) },
  { title: "monitor", style: "name", value: (event) => event.monitor },
  { title: "event", value: (event) => event.verdict?.toUpperCase() ?? event.type, cell: tag },
  { title: "what it says", style: "sentence", value: words },
  { title: "n", style: "figure", value: (event) => event.n, cell: (event) => event.n != null && count(event.n) },
  { title: "p-value", style: "figure", value: (event) => event.p_value, cell: (event) => pValue(event.p_value) },
  {
    title: "time",
    value: (event) => (event.time == null ? null : Date.parse(event.time)),
    cell: (event) => when(event.time),
  },
];

/**
 * What the table is asked to show.
 * @type {{ offset: number, order: TableOrder | null }}
 */
const tableQuery = { offset: 0, order: null };

/**
 * Without `onSort` the order is fixed.
 * @param {TestEvent[]} events
 * @param {number} total
 * @param {() => void} [onSort]
 */
function showTable(events, total, onSort) {
  const columns = COLUMNS.filter((column) => events.some((event) => column.value(event) != null));
  /** @param {TableColumn} column */
  const heading = (column) => {
    const sign = tableQuery.order?.column === column ? tableQuery.order.sign : 0;
    if (!onSort) {
      return element("th", "", column.title);
    }
    const title = element("button", "", column.title);
    title.onclick = () => {
      tableQuery.offset = 0;
      tableQuery.order = { column, sign: -sign || 1 };
      onSort();
    };
    const cell = element("th", "", title);
    cell.setAttribute("aria-sort", ["descending", "none", "ascending"][sign + 1]);
    return cell;
  };
  /** @param {TestEvent} event */
  const row = (event) =>
    element(
      "tr",
      "",
      ...columns.map((column) =>
        element("td", column.style ?? "", column.cell ? column.cell(event) : column.value(event)),
      ),
    );
  fill("table", [events, tableQuery.order], () => [
    element("thead", "", element("tr", "", ...columns.map(heading))),
    element("tbody", "", ...events.map(row)),
  ]);
  const { offset } = tableQuery;
  note(
    "table-note",
    events.length === 0
      ? "Nothing matches."
      : `${count(offset + 1)} to ${count(offset + events.length)} of ${count(total)}.`,
  );
  byId("previous").hidden = byId("next").hidden = offset === 0 && total <= PAGE_SIZE;
  byId("previous").disabled = offset === 0;
  byId("next").disabled = offset + PAGE_SIZE >= total;
}

/**
 * Shows the monitors, and calls `update` whenever the reader asks for something else.
 * @param {Monitor[]} described
 * @param {string} tableTitle
 * @param {string[]} types
 * @param {() => void} update
 */
function start(described, tableTitle, types, update) {
  monitors = described;
  byId("table-title").textContent = tableTitle;
  byId("monitors").append(
    ...monitors.map((monitor) =>
      element(
        "div",
        "",
        element("h3", "", monitor.name),
        monitor.counts && element("p", "", monitor.counts),
        element("details", "", element("summary", "", "What it tests"), element("p", "", monitor.description)),
      ),
    ),
  );
  byId("monitor").append(...monitors.map(({ name }) => new Option(name, name)));
  byId("type").append(...types.map((type) => new Option(type, type)));
  /** @param {number} offset */
  const goTo = (offset) => {
    tableQuery.offset = Math.max(0, offset);
    update();
  };
  byId("search").oninput = byId("monitor").onchange = byId("type").onchange = () => goTo(0);
  byId("previous").onclick = () => goTo(tableQuery.offset - PAGE_SIZE);
  byId("next").onclick = () => goTo(tableQuery.offset + PAGE_SIZE);
  window.onhashchange = window.onresize = () => update();
}
