// Draws the scorecard of one treatment of a whole experiment.

/** A bound further out than so many times the margin and the estimate would crowd both into 0. */
const FURTHEST = 5;

/**
 * The interval against 0 and the mde or margin. An end that is unbounded, or beyond the scale, fades out.
 * @param {MetricRow} row
 */
function metricBar(row) {
  const { estimate, lower, upper, plan } = row;
  if (estimate == null && lower == null && upper == null) {
    return null;
  }
  const mark = plan ? markOf(plan) : 0;
  const limit = plan ? FURTHEST * Math.max(Math.abs(mark), Math.abs(estimate ?? 0)) : Infinity;
  const shown = [mark, estimate, lower, upper].map((x) => Math.max(-limit, Math.min(limit, x ?? 0)));
  const [down, up] = [-Math.min(0, ...shown), Math.max(0, ...shown)];
  const [left, right] = [1.2 * Math.max(down, up / 2) || 1, 1.2 * Math.max(up, down / 2) || 1];
  /** @param {number} x */
  const at = (x) => Math.max(0, Math.min(100, (100 * (x + left)) / (left + right)));
  /**
   * @param {string} className
   * @param {number} start
   * @param {number} end
   */
  const stretch = (className, start, end) => placed("div", className, { left: `${start}%`, width: `${end - start}%` });
  const [from, to] = [at(lower ?? -left), at(upper ?? right)];
  const harmful = at(row.role === "goal" ? 0 : mark);
  return element(
    "div",
    "interval metric",
    plan && (plan.lowerIsBetter ? stretch("harm", harmful, 100) : stretch("harm", 0, harmful)),
    stretch(`range${from < 0.01 ? " fades-left" : ""}${to > 99.99 ? " fades-right" : ""}`, from, to),
    placed("div", "zero", { left: `${at(0)}%` }),
    plan && placed("div", "mark", { left: `${at(mark)}%` }),
    estimate != null && placed("div", "point", { left: `${at(estimate)}%` }),
    plan &&
      placed(
        "span",
        "above",
        { left: `${at(mark)}%`, transform: `translateX(-${at(mark)}%)` },
        `${row.role === "goal" ? "mde" : "margin"} ${changeIn(row, mark, 6)}`,
      ),
    plan && placed("span", "", { left: "0" }, `← ${plan.lowerIsBetter ? "better" : "worse"}`),
    placed("span", "", { left: `${at(0)}%`, transform: "translateX(-50%)" }, "0"),
    plan && placed("span", "", { right: "0" }, `${plan.lowerIsBetter ? "worse" : "better"} →`),
  );
}

/**
 * @param {MetricRow} row
 * @param {Scorecard} card
 * @param {Monitor} monitor
 */
function metricItem(row, card, monitor) {
  const judged = card.verdict !== "broken";
  const dated = isBetweenLooks(card, monitor) && row.status !== "open" && row.status !== "worse";
  return element(
    "li",
    "",
    element(
      "p",
      "",
      element("b", "", row.name),
      element("span", "note", ` ${row.role} `),
      judged && label(row.status, `${row.status}${dated ? " at the last look" : ""}`),
    ),
    judged && element("p", "", changeSentence(row, card)),
    judged && metricBar(row),
    element("div", "note small", armsSentence(row, card, monitor)),
    element("div", "note small", levelsSentence(row, card, monitor)),
  );
}

/** @param {Scorecard} card */
function scorecard(card) {
  const monitor = monitorOf(card.monitor);
  const waits = waitsOf(card, monitor);
  return element(
    "div",
    "scorecard",
    element("h3", "", tag(card), keyLink(card.key), ` · ${card.monitor} · ${card.arm}`),
    element("p", "", words(card)),
    waits.length > 0 &&
      element(
        "div",
        "waits",
        element("b", "", `To ship, it ${card.type === "UNDECIDED" ? "still lacked" : "waits for"}`),
        element("ul", "", ...waits.map((text) => element("li", "", text))),
      ),
    element("ul", "metrics", ...metricsOf(card, monitor).map((row) => metricItem(row, card, monitor))),
    ...caveatsOf(card, monitor).map((text) => element("p", "note small", text)),
    card.time != null && element("div", "note small", "As of ", when(card.time)),
  );
}

/**
 * @param {Scorecard[]} cards
 * @param {string} footnote
 */
function showScorecards(cards, footnote) {
  byId("scorecards-section").hidden = cards.length === 0 && !footnote;
  fill("scorecards", cards, () => cards.map(scorecard));
  note("scorecards-note", footnote);
}

/**
 * Only for a key that the reader has chosen, since the page's own choice has its scorecards above.
 * @param {TestEvent[]} events
 */
function showKeyScorecards(events) {
  const cards = linkedKey() == null ? [] : events.filter(isScorecard);
  fill("key-scorecards", cards, () => cards.map(scorecard));
}
