// A whole experiment's scorecard in words. Statuses come from the event; only margins and levels come from the config.

/** Periods count from this exposure. */
const LAUNCH = 100;

/**
 * @param {TestEvent} event
 * @returns {event is Scorecard}
 */
const isScorecard = (event) => Boolean(event.metrics);

/** @param {string[]} names */
const listed = (names, type = /** @type {Intl.ListFormatType} */ ("conjunction")) =>
  new Intl.ListFormat("en", { type }).format(names);

/**
 * The goals, and then the guardrails. One that today's config lacks, or has in another form, has no plan.
 * @param {Scorecard} card
 * @param {Monitor} monitor
 * @returns {MetricRow[]}
 */
function metricsOf(card, { plan }) {
  return Object.entries(card.metrics)
    .map(([name, line]) => ({
      ...line,
      name,
      plan: plan?.metrics.find(
        (one) => one.name === name && one.role === line.role && one.absolute === Boolean(line.absolute),
      ),
    }))
    .sort((a, b) => Number(b.role === "goal") - Number(a.role === "goal"));
}

/** @param {Scorecard} card */
const controlOf = (card) =>
  Object.keys(Object.values(card.metrics)[0]?.arms ?? {}).find((name) => name !== card.arm) ?? "the control";

/** @param {MetricRow[]} rows */
const namesOf = (rows) => rows.map(({ name }) => name);

/**
 * @param {MetricRow[]} rows
 * @param {string} one
 * @param {string} many
 */
const clause = (rows, one, many) =>
  rows.length === 0 ? [] : [`${listed(namesOf(rows))} ${rows.length === 1 ? one : many}`];

/**
 * A change of that metric: a difference if it is absolute, and else a share of the control's level.
 * @param {MetricRow} row
 * @param {number} x
 */
const changeIn = ({ absolute }, x, digits = 2) => (x > 0 ? "+" : "") + (absolute ? short : percent)(x, digits);

/**
 * The change that a goal's mde or a guardrail's margin stands for.
 * @param {MetricPlan} plan
 */
const markOf = ({ role, lowerIsBetter, size }) => ((role === "goal") === lowerIsBetter ? -size : size);

/**
 * Whether `better`, `safe` and `no-gain` are older than the event.
 * @param {Scorecard} card
 * @param {Monitor} monitor
 */
const isBetweenLooks = ({ verdict, next_look }, { plan }) =>
  next_look != null || (Boolean(plan?.decideEvery) && !["ship", "no-gain", "broken"].includes(verdict ?? ""));

/**
 * @param {Scorecard} card
 * @param {Monitor} monitor
 */
function verdictSentence(card, monitor) {
  const { arm, verdict } = card;
  const control = controlOf(card);
  const rows = metricsOf(card, monitor);
  /**
   * @param {string} role
   * @param {string} status
   */
  const having = (role, status) => rows.filter((row) => row.role === role && row.status === status);
  // A metric with a short window rolls back on units that `n` does not have yet.
  const counts = rows
    .filter(({ status }) => status === "worse")
    .map(({ arms }) => Object.values(arms).reduce((sum, one) => sum + one.count, 0));
  const units = counts.length > 0 ? Math.max(...counts) : card.n;
  const after = `after ${units > 0 ? unitsOf(monitor, units) : counted(card.seen, "exposure")}`;
  /** @param {...string[]} clauses */
  const because = (...clauses) => [clauses.flat().join(", and "), after].filter(Boolean).join(", ");
  switch (verdict) {
    case "ship":
      return `Ship ${arm}: ${because(
        clause(having("goal", "better"), `is better than in ${control}`, `are better than in ${control}`),
        clause(having("guardrail", "safe"), "is within its margin", "are within their margins"),
      )}.`;
    case "roll-back":
      return `Roll back ${arm}: ${because(
        clause(having("goal", "worse"), `is worse than in ${control}`, `are worse than in ${control}`),
        clause(having("guardrail", "worse"), "is worse than its margin allows", "are worse than their margins allow"),
      )}.`;
    case "no-gain":
      return `No gain that matters from ${arm}: ${because(
        having("goal", "no-gain").map(
          (row) => `${row.plan ? changeIn(row, markOf(row.plan), 6) : "the mde"} is ruled out for ${row.name}`,
        ),
      )}.`;
    case "broken":
      return `The split is broken, so ${arm} cannot be compared with ${control}: the arms do not have their planned shares, after ${counted(card.seen, "exposure")}.`;
    case "inconclusive":
      return `Nothing is decided about ${arm}: max-duration has passed, ${after}.`;
    case undefined:
      return `${card.type === "UNDECIDED" ? `The input ended with no verdict on ${arm}` : `No verdict on ${arm} yet`}, ${after}.`;
    default:
      return `The verdict on ${arm} is ${verdict}, ${after}.`;
  }
}

/**
 * What an open treatment lacks in order to ship.
 * @param {Scorecard} card
 * @param {Monitor} monitor
 * @returns {string[]}
 */
function waitsOf(card, monitor) {
  if (card.verdict != null) {
    return [];
  }
  const rows = metricsOf(card, monitor);
  const goals = rows.filter(({ role }) => role === "goal");
  const hopes = namesOf(goals.filter(({ status }) => status === "open"));
  const unproven = rows.filter(({ role, status }) => role !== "goal" && status !== "safe");
  const look =
    card.next_look != null
      ? `The next look, at ${clock(card.next_look)}. Until then it can neither ship nor end with no gain, but it can be rolled back.`
      : card.seen < LAUNCH
        ? `The first look. Periods begin at exposure ${LAUNCH}, and there have been ${count(card.seen)}.`
        : "No look is left before max-duration, so it can no longer ship. It can still be rolled back.";
  return [
    goals.length > 0 &&
      !goals.some(({ status }) => status === "better") &&
      `Evidence that ${hopes.length > 0 ? listed(hopes, "disjunction") : "a goal"} is better. If ${goals.length > 1 ? "each goal's" : "its"} mde is ruled out instead, the verdict is no-gain.`,
    ...clause(unproven, "is within its margin", "are within their margins").map((text) => `Evidence that ${text}.`),
    card.doubtful_split && "A sound split. The arms' shares look doubtful, and nothing ships while they do.",
    isBetweenLooks(card, monitor) && look,
  ].flatMap((text) => text || []);
}

/**
 * What the reader must know beside the verdict.
 * @param {Scorecard} card
 * @param {Monitor} monitor
 * @returns {string[]}
 */
function caveatsOf(card, monitor) {
  if (card.verdict === "broken") {
    return ["No metric is judged: units that one arm lacks would bias them all."];
  }
  const rows = metricsOf(card, monitor);
  const unprotected = rows.filter(({ role, status }) => role === "goal" && status !== "better");
  const empty = rows.filter(
    ({ role, arms }) => role === "guardrail" && Object.values(arms).every(({ mean }) => mean === 0),
  );
  const longest = Math.max(0, ...rows.map(({ plan }) => plan?.window ?? 0));
  const ofPeriods = Boolean(monitor.plan?.decideEvery) && !isBetweenLooks(card, monitor);
  const exposed = `${counted(card.seen, "exposure")} in all arms`;
  const compared = `${unitsOf(monitor, card.n)} of ${controlOf(card)} and ${card.arm}`;
  return [
    card.verdict === "ship" &&
      unprotected.length > 0 &&
      `Only guardrails are protected: ${listed(namesOf(unprotected), "disjunction")} may be harmed.`,
    card.verdict === "ship" &&
      empty.length > 0 &&
      `In both arms ${clause(empty, "is 0", "are 0").join("")}. A guardrail that matches no record looks the same.`,
    (card.verdict === "ship" || card.verdict === "roll-back") &&
      "An estimate tends to be too large at the moment that it decides; its bounds allow for that.",
    ofPeriods
      ? `Only whole periods count: ${compared}, from ${exposed}.`
      : longest > 0 &&
        card.seen > card.n &&
        `A metric counts only closed windows. The longest, ${duration(longest)}, had closed for ${compared}, from ${exposed}.`,
    isBetweenLooks(card, monitor) &&
      "The bounds that let a metric pass or rule out its mde are from the last look, and missing before the first.",
    rows.some(({ plan }) => !plan) && "The config no longer has all of these metrics, so some have no margin here.",
  ].flatMap((text) => text || []);
}

/**
 * Rounds a bound outward, with as many digits as keep it on its side of the mde or margin.
 * @param {MetricRow} row
 * @param {Figure} x
 * @param {(x: number) => number} round
 */
function boundOf(row, x, round) {
  if (x == null) {
    return false;
  }
  const mark = row.plan ? markOf(row.plan) : x;
  let digits = 2;
  while (digits < 9 && x !== mark && (+outward(x, round, x, digits).toPrecision(12) - mark) * (x - mark) <= 0) {
    digits++;
  }
  return changeIn(row, outward(x, round, x, digits), digits);
}

/**
 * A metric's change, with its interval.
 * @param {MetricRow} row
 * @param {Scorecard} card
 */
function changeSentence(row, card) {
  const bounds = range(boundOf(row, row.lower, Math.floor), boundOf(row, row.upper, Math.ceil));
  if (row.estimate != null) {
    return `${changeIn(row, row.estimate)}${row.absolute ? " in absolute terms" : ""} (${bounds || "no bounds"})`;
  }
  if (row.absolute || row.arms[controlOf(card)]?.mean !== 0) {
    return `No estimate${bounds && ` (${bounds})`}`;
  }
  const stuck = row.role === "guardrail" && row.arms[card.arm]?.mean === 0;
  return `The control is at 0, so there is no relative change${bounds && ` (${bounds})`}.${stuck ? " A relative margin cannot pass while both arms stay there." : ""}`;
}

/**
 * What an arm's `mean` holds.
 * @param {{ quantile?: Figure, ratio?: boolean, cap?: Figure }} metric
 */
const levelOf = ({ quantile, ratio, cap }) =>
  (quantile != null ? `${percent(quantile, 6)} quantile` : ratio ? "ratio" : "mean") +
  (cap != null && cap !== 1 ? ` (capped at ${short(cap, 6)})` : "");

/**
 * The level and the units of both arms, the control first. A broken split has only its units.
 * @param {MetricRow} row
 * @param {Scorecard} card
 * @param {Monitor} monitor
 */
function armsSentence(row, card, monitor) {
  const names = [controlOf(card), card.arm].filter((name) => Object.hasOwn(row.arms, name));
  const levels = apart(...names.map((name) => (card.verdict === "broken" ? null : row.arms[name].mean)));
  const arms = names.map((name, i) => {
    const units = unitsOf(monitor, row.arms[name].count);
    return levels[i] ? `${levels[i]} in ${name} (${units})` : `${units} in ${name}`;
  });
  return `${levels.some(Boolean) ? `${row.plan ? levelOf(row.plan) : "level"}: ` : ""}${arms.join(", ")}`;
}

/**
 * The one-sided levels of a metric's bounds, which are those of the verdicts that they serve.
 * @param {MetricRow} row
 * @param {Scorecard} card
 * @param {Monitor} monitor
 */
function levelsSentence(row, card, { plan }) {
  if (!plan || !row.plan) {
    return "";
  }
  const share = plan.alpha / (plan.overrides.find(({ key }) => key === card.key) ?? plan).treatments;
  const harm = share / (row.role === "goal" ? plan.metrics.filter(({ role }) => role === "goal").length : 1);
  const gain = row.status === "no-gain" ? plan.beta : share / plan.metrics.length;
  const [lower, upper] = row.plan.lowerIsBetter ? [gain, harm] : [harm, gain];
  const levels = [
    row.lower != null && `${percent(lower)} for the lower bound`,
    row.upper != null && `${percent(upper)} for the upper bound`,
  ].flatMap((text) => text || []);
  const asymptotic = row.plan.quantile != null || row.plan.ratio ? ", in large samples" : "";
  return levels.length === 0 ? "" : `risk of error: ${listed(levels)}${asymptotic}`;
}
