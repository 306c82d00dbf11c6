// Fills the page from the server, again and again.

const PAUSE = 500;
const ATTENTION = "Needs attention";
const HOUR = 3_600_000;

/** Fewer unread records than this are the ordinary delay, and not worth a notice. */
const FAR_BEHIND = 5000;

/** @type {string} */
let topic;

/** @type {string | undefined} */
let firstKey;

let asked = 0;

/**
 * @template {keyof Api} Path
 * @param {Path} path
 * @param {Record<string, string> | string[][]} parameters
 * @returns {Promise<Api[Path]>}
 */
async function get(path, parameters = {}) {
  const response = await fetch(`api/${path}?${new URLSearchParams(parameters)}`, {
    signal: AbortSignal.timeout(10_000),
  });
  if (!response.ok) {
    throw new Error(await response.text());
  }
  return response.json();
}

/** @param {Api["overview"]} overview */
const isCurrent = (overview) => !overview.problem && overview.behind >= 0 && overview.behind < FAR_BEHIND;

/**
 * @param {Api["overview"]} overview
 * @returns {string[]}
 */
function notices(overview) {
  const refusing = overview.refusals
    .filter((kind) => kind.written > overview.now - HOUR)
    .sort((a, b) => b.written - a.written)[0];
  return [
    overview.problem && `${overview.problem} This page may be out of date until that is mended.`,
    !overview.problem && overview.behind < 0 && "Waiting for Kafka's first answer.",
    !overview.problem &&
      overview.behind >= FAR_BEHIND &&
      `Still reading earlier events: ${count(overview.behind)} are to come.`,
    !overview.problem &&
      overview.jobIsAbsent &&
      "The job does not seem to be running, so silence does not mean that all is well.",
    overview.droppedOpen > 0 &&
      `Some open incidents may be missing: to fit in memory, ${count(overview.droppedOpen)} had to be left out.`,
    refusing && `Records have been refused in the last hour, most recently for this reason: ${refusing.reason}.`,
  ].flatMap((notice) => notice || []);
}

/** @param {Api["overview"]} overview */
function showRefusals({ refusals, forgottenRefusals }) {
  byId("refusals-section").hidden = false;
  fill("refusals", [refusals, forgottenRefusals], () => [
    ...refusals.map((kind) =>
      element(
        "div",
        "",
        element("p", "", element("b", "", counted(kind.count, "record")), ` for a reason like this: ${kind.reason}.`),
        element(
          "p",
          "note",
          `The latest was refused at ${clock(kind.written)}${kind.place && `, from topic ${kind.place}`}.`,
        ),
        kind.content && element("pre", "", kind.content),
      ),
    ),
    element(
      "p",
      "note",
      refusals.length === 0
        ? "None."
        : forgottenRefusals > 0 && `${count(forgottenRefusals)} more had reasons that have not come up lately.`,
    ),
  ]);
}

/** @param {Api["overview"]} overview */
function attentionNote(overview) {
  const { incidents, incidentTotal, attentionTotal } = overview;
  const single = monitors.filter((monitor) => !monitor.plan);
  const judges = single.length < monitors.length;
  const recovering = single.filter((monitor) => monitor.recovers).length;
  const [what, nothing] =
    recovering === 0
      ? ["have rejected or alarmed in the last 24 hours", "There has been no rejection or alarm in the last 24 hours."]
      : recovering === single.length
        ? ["have an open incident", "No incident is open."]
        : [
            "have an open incident, or have rejected or alarmed in the last 24 hours",
            "No incident is open, and the monitors without recovery have had no rejection or alarm in the last 24 hours.",
          ];
  if (incidentTotal > incidents.length) {
    return `In all, ${count(attentionTotal)} tests ${judges ? "need attention" : what}. The table's filter "${ATTENTION}" lists them all.`;
  }
  const calm = [single.length > 0 && nothing, judges && "No verdict of the last 24 hours is roll-back or broken."];
  return incidentTotal === 0 && isCurrent(overview) && overview.droppedOpen === 0 ? calm.filter(Boolean).join(" ") : "";
}

/**
 * What a section of cards leaves out.
 * @param {number} shown
 * @param {number} total
 * @param {Monitor[]} silent the monitors without progress-every
 * @param {string} until
 */
function cardsNote(shown, total, silent, until) {
  return [
    total > shown
      ? `These are the ${shown} of ${count(total)} that have the latest events. Search below for the others.`
      : "",
    silent.length > 0
      ? `An experiment under ${silent.map(({ name }) => name).join(" or ")} shows only once it has ${until}. Set progress-every to follow it.`
      : "",
  ]
    .join(" ")
    .trim();
}

/**
 * @param {Api["overview"]} overview
 * @param {...({ brokenSplits: BrokenSplit[] } | null)} others
 */
function showOverview(overview, ...others) {
  const { incidents, incidentTotal, ended, endedTotal, experiments, experimentTotal, scorecards, scorecardTotal } =
    overview;
  brokenSplits = [...overview.brokenSplits, ...others.flatMap((other) => other?.brokenSplits ?? [])];
  document.title = `${incidentTotal > 0 ? `(${count(incidentTotal)}) ` : ""}${topic} · flink-sprt`;
  note(
    "headline",
    `Live from topic ${topic}: ${counted(overview.tests, "test")}, from ${counted(overview.events, "event")}.`,
  );
  showAttention(notices(overview), incidents, attentionNote(overview));
  showEnded(ended, endedTotal > ended.length ? `In all, ${count(endedTotal)} have ended in the last 24 hours.` : "");
  showChance(overview.chance);
  const silent = monitors.filter(({ plan }) => plan && !plan.reportsProgress);
  showScorecards(scorecards, cardsNote(scorecards.length, scorecardTotal, silent, "a verdict"));
  const unseen = monitors.filter((monitor) => monitor.shows === "lift" && !monitor.settings["progress-every"]);
  showExperiments(experiments, cardsNote(experiments.length, experimentTotal, unseen, "decided"));
  showRefusals(overview);
  note(
    "left-out",
    [
      overview.dropped > 0
        ? `To fit in memory, tests that had been silent longest were left out, ${counted(overview.dropped, "time")}. Each returns with its next event.`
        : "",
      overview.jobIsAbsent == null && isCurrent(overview)
        ? "Kafka does not tell this page whether the job is running."
        : "",
      overview.skipped > 0 ? `The oldest ${count(overview.skipped)} records of the topics were not read.` : "",
      overview.unreadable > 0
        ? `Records of the topic that are no events were passed over: ${count(overview.unreadable)}.`
        : "",
    ]
      .join(" ")
      .trim(),
  );
}

/**
 * @param {LiveChart} chart
 * @returns {NotedChart}
 */
function liveChart(chart) {
  const monitor = monitorOf(chart.monitor);
  if (chart.index.length === chart.tracks[0].marks.length && !monitor.settings["progress-every"]) {
    return {
      monitor: chart.monitor,
      note: "There is no chart, because this monitor emits no PROGRESS events. Set progress-every to get one.",
    };
  }
  return { ...chart, note: chart.stride > 1 ? `This chart shows about one event in ${count(chart.stride)}.` : "" };
}

/**
 * @param {string} key
 * @param {Api["key"]} detail
 */
function showLiveKey(key, { tests, decisions, decided, concerns, charts }) {
  showKeyScorecards(tests);
  showKey(
    key,
    [
      ...episodesOf(
        decisions,
        concerns.filter(({ open, end }) => open || end),
      ),
      ...episodesOf(tests.filter(isOpen), []),
    ],
    charts.map(liveChart),
    tests.length === 0
      ? "This page has no event of this key."
      : decided > decisions.length
        ? `These are the latest ${count(decisions.length)} of its ${count(decided)} decisions.`
        : "",
  );
}

async function update() {
  const turn = ++asked;
  const type = byId("type").value;
  const filters = Object.entries({
    q: byId("search").value.trim(),
    monitor: byId("monitor").value,
    ...(type === ATTENTION ? { attention: "true" } : { type }),
  }).filter(([, value]) => value);
  try {
    const [overview, table] = await Promise.all([
      get("overview"),
      get("tests", [...filters, ["offset", `${tableQuery.offset}`], ["limit", `${PAGE_SIZE}`]]),
    ]);
    // Until a key is chosen, the page stays with the first that was worth a look.
    firstKey ??= (
      (overview.incidents[0] ?? overview.ended[0])?.members[0].first ??
      overview.scorecards[0] ??
      overview.experiments[0]
    )?.key;
    const key = linkedKey() ?? firstKey;
    const detail = key == null ? null : await get("key", { key });
    if (turn === asked) {
      showOverview(overview, table, detail);
      showTable(table.tests, table.total);
      if (key != null && detail) {
        showLiveKey(key, detail);
      }
    }
  } catch (failure) {
    const { message } = /** @type {Error} */ (failure);
    fill("notices", "lost", () => [
      element(
        "p",
        "warning",
        `This page is out of date, because its server does not answer as it should (${message}).`,
      ),
    ]);
  }
}

async function follow() {
  const described = await get("monitors");
  topic = described.topic;
  keyField = described.key;
  start(described.monitors, "All tests, by their latest event", [ATTENTION, ...TYPES], update);
  await update();
  if (linkedKey() != null) {
    byId("key-section").scrollIntoView();
  }
  for (;;) {
    await new Promise((resume) => setTimeout(resume, PAUSE));
    await update();
  }
}

follow();
