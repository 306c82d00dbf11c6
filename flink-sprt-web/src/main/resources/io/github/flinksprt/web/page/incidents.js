// The lists of what has happened: alarms with their ends, and keys that have alarmed together.

/** The field that holds the key. */
// biome-ignore lint/style/useConst: report.js and live.js assign it.
let keyField = "";

/**
 * The incidents whose keys the reader has unfolded. They stay so when the list changes.
 * @type {Set<string>}
 */
const unfolded = new Set();

/**
 * @param {boolean} open
 * @param {boolean} ended
 * @param {TestEvent} event
 */
const stateTag = (open, ended, event) =>
  open ? label("ALARM", "OPEN") : ended ? label("RECOVERED", "ENDED") : tag(event);

/**
 * @param {Episode} episode
 * @param {boolean} withKey
 */
function episodeItem({ first, last, end, open }, withKey) {
  const subject = withKey ? [keyLink(first.key), " · "] : [];
  const again = last && ` It alarmed again${last.time == null ? "" : ` at ${clock(last.time)}`}. ${words(last)}`;
  return element(
    "li",
    "",
    stateTag(open, end != null, first),
    element(
      "span",
      "",
      ...subject,
      element("b", "", first.monitor),
      " ",
      words(first),
      again,
      end && ` ${endSentence(end, first)}`,
    ),
    when(first.time),
  );
}

/** @param {Incident} incident */
function incidentItem(incident) {
  const { members, memberCount, from } = incident;
  if (from == null) {
    return episodeItem(members[0], true);
  }
  const { first, end } = members[0];
  const keys = element(
    "details",
    "",
    element(
      "summary",
      "",
      element("b", "", first.monitor),
      " ",
      togetherSentence(incident, monitorOf(first.monitor), keyField),
    ),
    element("ul", "events", ...members.map((member) => episodeItem(member, true))),
    memberCount > members.length &&
      element("p", "note", `${count(memberCount - members.length)} more are in the table below.`),
  );
  const name = JSON.stringify([first.monitor, from]);
  keys.open = unfolded.has(name);
  keys.ontoggle = () => (keys.open ? unfolded.add(name) : unfolded.delete(name));
  return element("li", "together", stateTag(incident.open > 0, end != null, first), keys, when(from));
}

/**
 * @param {string[]} notices
 * @param {Incident[]} incidents
 * @param {string} footnote
 */
function showAttention(notices, incidents, footnote) {
  fill("notices", notices, () => notices.map((text) => element("p", "warning", text)));
  fill("attention", incidents, () => incidents.map(incidentItem));
  note("attention-note", footnote);
}

/**
 * @param {Incident[]} incidents
 * @param {string} footnote
 */
function showEnded(incidents, footnote) {
  byId("ended-section").hidden = incidents.length === 0;
  fill("ended", incidents, () => incidents.map(incidentItem));
  note("ended-note", footnote);
}

/** @param {Chance[]} all */
function showChance(all) {
  const told = all.filter(({ chance }) => chance).map(({ name, chance }) => [name, chance]);
  byId("chance-section").hidden = told.length === 0;
  fill("chance", told, () => told.map(([name, chance]) => element("p", "", element("b", "", name), " ", chance)));
}

/**
 * The events of one key, each alarm with its end. An end whose alarm is not among them stands by itself.
 * @param {TestEvent[]} events
 * @param {Episode[]} known the latest of each test, whose alarms may be too old to be among the events
 * @returns {Episode[]}
 */
function episodesOf(events, known) {
  const all = new Map(
    [...events, ...known.flatMap(({ first, last, end }) => [end, last, first])].flatMap((event) =>
      event ? [[JSON.stringify([event.monitor, event.type, event.id, event.seen]), event]] : [],
    ),
  );
  const listed = [...all.values()];
  const alarms = new Set(listed.filter((event) => event.type === "ALARM").map((event) => event.id));
  const ends = new Map(listed.map((event) => [event.alarm, event]));
  return listed
    .filter((event) => event.alarm == null || !alarms.has(event.alarm))
    .map((event) => {
      const end = event.type === "ALARM" ? ends.get(event.id) : undefined;
      /** @param {Episode} one */
      const covers = ({ open, first }) =>
        open &&
        first.monitor === event.monitor &&
        first.seen <= event.seen &&
        !(Date.parse(event.time ?? "") < Date.parse(first.time ?? ""));
      return { first: event, end, open: event.type === "ALARM" && !end && known.some(covers) };
    });
}

/**
 * @param {string | undefined} key
 * @param {Episode[]} episodes
 * @param {NotedChart[]} charts
 * @param {string} footnote
 */
function showKey(key, episodes, charts, footnote, most = episodes.length) {
  byId("key-section").hidden = key == null;
  note("key-title", `What happened to ${key}`);
  fill("key-events", episodes, () => episodes.slice(0, most).map((episode) => episodeItem(episode, false)));
  note("key-note", footnote);
  showCharts(
    key,
    charts.map((chart) => ({
      ...chart,
      spans: episodes.filter(({ first, end, open }) => first.monitor === chart.monitor && (open || end)),
    })),
  );
}
