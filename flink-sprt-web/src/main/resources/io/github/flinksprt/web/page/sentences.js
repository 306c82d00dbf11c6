// Numbers and events in words. A sentence claims no more than its event guarantees.

/** @param {number} n */
const count = (n) => Number(n).toLocaleString("en-US");

/**
 * @param {number} n
 * @param {string} one
 */
const counted = (n, one, many = `${one}s`) => `${count(n)} ${n === 1 ? one : many}`;

/** @param {string | number} time */
const clock = (time) =>
  Number.isNaN(+new Date(time)) ? "" : `${new Date(time).toISOString().slice(0, -5).replace("T", " ")} UTC`;

/** @param {Figure} x */
function short(x, digits = 3) {
  if (typeof x !== "number") {
    return "";
  }
  const size = Math.abs(x);
  return x !== 0 && (size < 1e-4 || size >= 1e15)
    ? (+x.toPrecision(digits)).toExponential()
    : x.toLocaleString(
        "en-US",
        size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits },
      );
}

/**
 * Numbers with as many digits as it takes to tell them apart.
 * @param {...Figure} numbers
 */
function apart(...numbers) {
  let digits = 3;
  while (digits < 15 && new Set(numbers.map((x) => short(x, digits))).size < new Set(numbers).size) {
    digits++;
  }
  return numbers.map((x) => short(x, digits));
}

/** @param {Figure} x */
const percent = (x, digits = 3) => (x == null ? "" : `${short(100 * x, digits)}%`);

/**
 * One that is too small for a number to hold is written as 0, which no evidence can show.
 * @param {Figure} p
 */
const pValue = (p) => (p != null && p < 1e-300 ? "< 1e-300" : short(p, 2));

/** @param {number} x */
const signed = (x) => (x > 0 ? "+" : "") + percent(x, 2);

/**
 * Rounds to a multiple of a power of ten with `Math.floor` or `Math.ceil`, so that an interval only widens.
 * @param {number} x
 * @param {(x: number) => number} round
 * @param {number} size
 * @param {number} digits
 */
function outward(x, round, size, digits) {
  const unit = 10 ** (Math.floor(Math.log10(Math.abs(size))) - digits + 1);
  return unit > 0 ? round(+(x / unit).toPrecision(15)) * unit : x;
}

/**
 * An absent bound is infinite, or not yet known.
 * @param {string | false} lower
 * @param {string | false} upper
 */
function range(lower, upper) {
  return lower && upper ? `${lower} to ${upper}` : lower ? `at least ${lower}` : upper ? `at most ${upper}` : "";
}

/**
 * @param {Figure} lower
 * @param {Figure} upper
 * @param {(x: number) => string} show
 */
const liftRange = (lower, upper, show) =>
  range(
    lower != null && show(outward(lower, Math.floor, lower, 2)),
    upper != null && show(outward(upper, Math.ceil, upper, 2)),
  );

/** @param {TestEvent} event */
const isOpen = (event) => event.type === "PROGRESS" || event.type === "UNDECIDED";

/**
 * @param {TestEvent} event
 * @returns {event is ExperimentEvent}
 */
const isOfExperiment = (event) => Boolean(event.arms);

/**
 * @param {Record<string, string>} words
 * @param {string | undefined} name
 * @returns {string | undefined}
 */
const wordFor = (words, name) => words[name ?? ""];

/**
 * What a monitor's units are called, after the field that identifies them.
 * @param {Monitor} monitor
 * @param {number} n
 */
function unitsOf(monitor, n) {
  const known =
    /user|visitor|customer|session|device|account|request|person/i
      .exec(monitor.settings.unit ?? "")?.[0]
      .toLowerCase() ?? "unit";
  return counted(n, known, known === "person" ? "people" : `${known}s`);
}

/**
 * What an experiment compares.
 * @param {TestEvent} event
 * @param {Monitor} monitor
 */
function metricOf({ monitor }, { settings: { cap, per, quantile } }) {
  return (
    monitor +
    (per ? ` per ${per}` : "") +
    (quantile ? ` at the ${percent(+quantile, 6)} quantile` : "") +
    (cap && +cap !== 1 ? ` (capped at ${cap})` : "")
  );
}

/**
 * @param {ExperimentEvent} event
 * @param {Monitor} monitor
 */
function liftSentence(event, monitor) {
  const { arm, estimate, lower, upper } = event;
  const control = monitor.settings.control ?? "the control";
  const compared = [arm, control].every((name) => name in event.arms) ? [arm, control] : Object.keys(event.arms);
  const after = `after ${unitsOf(
    monitor,
    compared.reduce((sum, name) => sum + event.arms[name].count, 0),
  )}`;
  if (event.reason === "split") {
    return `The arms do not have their planned shares, so ${arm} cannot be compared with ${control}. The test stopped ${after}.`;
  }
  if (event.type === "REJECT") {
    const up = event.direction !== "down";
    const bounds = up
      ? liftRange(lower, upper, (x) => percent(x, 2))
      : liftRange(upper == null ? null : -upper, lower == null ? null : -lower, (x) => percent(x, 2));
    const size = estimate == null ? "" : `${percent(Math.abs(estimate), 2)} `;
    return `${arm} has ${size}${up ? "higher" : "lower"} ${metricOf(event, monitor)} than ${control}${bounds && ` (${bounds})`}, ${after}.`;
  }
  const bounds = liftRange(lower, upper, signed);
  if (event.type === "FUTILITY") {
    const verb =
      wordFor({ increase: "raise", decrease: "lower" }, monitor.settings.direction?.toLowerCase()) ?? "change";
    const size = monitor.settings.mde ? percent(+monitor.settings.mde) : "the planned amount";
    return `${arm} does not ${verb} ${metricOf(event, monitor)} by ${size} or more${bounds && ` (its lift is ${bounds})`}, ${after}.`;
  }
  const lift = bounds
    ? `the lift of ${arm} over ${control} is ${bounds}`
    : `it is too early to bound the lift of ${arm}`;
  const direction = monitor.settings.direction?.toLowerCase();
  const against =
    (direction === "increase" && upper != null && upper < 0) ||
    (direction === "decrease" && lower != null && lower > 0);
  const warning = against ? ` It has moved the other way, which this monitor will never report.` : "";
  return `${isOpen(event) ? "No decision yet" : "Stopped at max-samples with no decision"}: ${lift}, ${after}.${warning}`;
}

/**
 * @param {ExperimentEvent} event
 * @param {Monitor} monitor
 */
function splitSentence(event, monitor) {
  const units = unitsOf(
    monitor,
    Object.values(event.arms).reduce((sum, arm) => sum + arm.count, 0),
  );
  return event.type === "REJECT"
    ? `The split is broken: ${event.arm} has ${percent(event.estimate)} of ${units}, which is too ${event.direction === "down" ? "few" : "many"}.`
    : `${isOpen(event) ? "No sign yet" : "Stopped at max-samples with no sign"} of a broken split, after ${units}.`;
}

/**
 * To `anomaly`, a spread that narrows is a value that has stopped moving.
 * @param {TestEvent} event
 * @param {Monitor} monitor
 */
const isFrozen = ({ direction }, { settings }) =>
  direction === "narrower" && settings.test?.toLowerCase() === "anomaly";

/**
 * @param {TestEvent} event
 * @param {Monitor} monitor
 */
const changeOf = (event, monitor) =>
  isFrozen(event, monitor)
    ? "Stopped moving"
    : (wordFor({ up: "Rose", down: "Fell", wider: "Became noisier", narrower: "Became steadier" }, event.direction) ??
      "Changed");

/**
 * @param {TestEvent} event
 * @param {Monitor} monitor
 * @param {string} step
 */
function alarmSentence(event, monitor, step) {
  const change = changeOf(event, monitor);
  const began =
    event.since != null && event.since > 0 ? ` It seems to have begun ${counted(event.since, step)} earlier.` : "";
  if (isFrozen(event, monitor)) {
    const stuck = event.value == null ? "" : ` at ${short(event.value, 6)}`;
    return `${change}: the value is frozen${stuck}, though it normally varies.${began}`;
  }
  const [value, expected] = apart(event.value, event.expected);
  const spread = event.direction === "wider" || event.direction === "narrower";
  const seen =
    value &&
    `: ${value} was seen${expected && (spread ? `, and values centre on ${expected}` : ` where ${expected} is normal`)}`;
  return `${change}${seen}.${began}`;
}

/** @param {number} millis */
function duration(millis) {
  const [size, unit] = /** @type {const} */ ([
    [86_400_000, "d"],
    [3_600_000, "h"],
    [60_000, "min"],
  ]).find(([one]) => millis >= 2 * one) ?? [1000, "s"];
  return `${short(millis / size, 2)} ${unit}`;
}

/**
 * When and why an alarm ended.
 * @param {TestEvent} end
 * @param {TestEvent} [alarm]
 */
function endSentence(end, alarm) {
  const lasted = Date.parse(end.time ?? "") - Date.parse(alarm?.time ?? "");
  const at =
    end.time == null ? "" : ` at ${clock(end.time)}${lasted > 0 ? `, ${duration(lasted)} after the alarm` : ""}`;
  const [value, expected] = apart(end.value, end.expected);
  const why = wordFor(
    {
      normal: `values are back to normal${value && expected && ` (${value} seen, ${expected} expected)`}`,
      "new-level": `it has not gone back, but has lasted so long that the new level${value && ` (${value} seen)`} now counts as normal`,
      expired: "the key expired or its monitor was changed, so it is not known to have recovered",
    },
    end.reason,
  );
  return `Ended${at}${why ? `: ${why}` : ""}.`;
}

/**
 * What keys are called, after the field that holds them.
 * @param {string} field
 */
const keysCalled = (field) =>
  `${/^(host|server|node|pod|service|region|sensor|device|machine|site|store|customer|tenant|endpoint|queue|metric)[_.-]?(id|name)?$/i.exec(field)?.[1].toLowerCase() ?? "key"}s`;

/**
 * Of keys that have alarmed together.
 * @param {Incident} incident
 * @param {Monitor} monitor
 * @param {string} keyField
 */
function togetherSentence({ keys, open, from = 0, to = 0, reasons = {}, lastEnd, members }, monitor, keyField) {
  /** @param {number} time */
  const hour = (time) => clock(time).slice(-12, -7);
  const at = hour(from) === hour(to) ? `at ${hour(from)}` : `between ${hour(from)} and ${hour(to)}`;
  const change = changeOf(members[0].first, monitor).toLowerCase();
  const ends = Object.entries(reasons).map(
    ([reason, n]) =>
      `${count(n)} ${wordFor({ normal: "back to normal", "new-level": "at a new level", expired: "expired, and not known to have recovered" }, reason) ?? "ended"}`,
  );
  const state =
    open > 0
      ? ` ${open === keys ? "All are" : `${count(open)} ${open === 1 ? "is" : "are"}`} still open${ends.map((end) => `; ${end}`).join("")}.`
      : ends.length > 0
        ? ` Ended${lastEnd == null ? "" : ` by ${clock(lastEnd)}`}: ${ends.join("; ")}.`
        : "";
  return `${monitor.omitsAlarms ? "At least " : ""}${count(keys)} ${keysCalled(keyField)} ${change} ${at} UTC.${state}`;
}

const QUANTITIES = {
  gaussian: "mean",
  bernoulli: "rate",
  poisson: "mean count",
  exponential: "mean",
  variance: "standard deviation",
  population: "share",
  interval: "mean",
};

/**
 * @param {TestEvent} event
 * @param {Monitor} monitor
 * @param {string} step
 */
function levelSentence(event, monitor, step) {
  const { test = "", h0, h1, beta, every, aggregate = "mean" } = monitor.settings;
  const tested = wordFor(QUANTITIES, test.toLowerCase());
  const quantity = tested && tested + (every ? ` of the ${aggregate} per ${every}` : "");
  const after = `after ${counted(event.n, step)}`;
  const observed =
    event.estimate != null && quantity && h0 !== undefined ? ` (${apart(event.estimate, +h0)[0]} observed)` : "";
  if (event.lower != null || event.upper != null) {
    const size =
      event.lower != null && event.upper != null ? event.upper - event.lower : Number(event.lower ?? event.upper) / 10;
    /**
     * @param {Figure} x
     * @param {(x: number) => number} round
     */
    const bound = (x, round) => x != null && short(outward(x, round, size, 2), 14);
    return `The ${quantity ?? "mean"} is ${range(bound(event.lower, Math.floor), bound(event.upper, Math.ceil))}, ${after}.`;
  }
  if (event.type === "REJECT") {
    const side =
      wordFor({ up: "above", wider: "above", down: "below", narrower: "below" }, event.direction) ?? "not at";
    return quantity
      ? `The ${quantity} is ${side} ${h0 ?? "its forecast"}${observed}, ${after}.`
      : `The data has changed, ${after}.`;
  }
  if (event.type === "FUTILITY") {
    const shift = Number(h1) - Number(h0);
    const up = h1 === "greater" || shift > 0;
    const goal =
      up || h1 === "less" || shift < 0
        ? `that the ${quantity} is ${up ? "above" : "below"} ${h0 ?? "its forecast"}`
        : "the change that it looks for";
    // Only beta lets a futility stop rule H1 out.
    return beta !== undefined && Number.isFinite(shift)
      ? `The ${quantity} is ${up ? "below" : "above"} ${h1}${observed}, ${after}.`
      : `Stopped without showing ${goal}${observed}, ${after}.`;
  }
  if (monitor.watches && isOpen(event)) {
    const [value, expected] = apart(event.value, event.expected);
    const last = value && expected && ` The last value was ${value}, and ${expected} was expected.`;
    const silences = monitor.shows === "forecast" || Number(monitor.settings.quiet) > 0;
    const state =
      event.run === 1
        ? `No alarm in ${counted(event.n, step)}.`
        : `Its last alarm was ${counted(event.n, step)} ago${silences ? "; a change that lasts is not reported again" : ""}.`;
    return `${monitor.shows === "forecast" && (event.statistic ?? 0) >= 1 ? "Still unusual. " : ""}${state}${last}`;
  }
  return `${isOpen(event) ? "No decision yet" : "Stopped at max-samples with no decision"}${observed}, ${after}.`;
}

/**
 * @param {TestEvent} event
 * @param {Monitor} monitor
 */
function sentence(event, monitor) {
  if (isOfExperiment(event)) {
    return Object.hasOwn(event, "lower") ? liftSentence(event, monitor) : splitSentence(event, monitor);
  }
  if (event.type === "RECOVERED") {
    return endSentence(event);
  }
  const step = monitor.settings.every ? "period" : "observation";
  return event.type === "ALARM" ? alarmSentence(event, monitor, step) : levelSentence(event, monitor, step);
}
