// The JSON that the page's scripts read. Each type names the Java class that writes it.

/** Left out where it does not apply, and null where it is not finite. */
type Figure = number | null | undefined;

type DecisionType = "REJECT" | "ALARM" | "FUTILITY" | "INCONCLUSIVE";

type Arms = Record<string, { count: number; mean?: Figure }>;

/** EventJson */
interface TestEvent {
  id: string;
  monitor: string;
  key: string;
  type: DecisionType | "PROGRESS" | "UNDECIDED" | "RECOVERED" | "VERDICT";
  reason?: "max-samples" | "split" | "normal" | "new-level" | "expired";
  /** Of `RECOVERED`, which lacks `run` and `n`: the id of its alarm. */
  alarm?: string;
  /** Of an `ALARM` that a `RECOVERED` will end. */
  recovery?: true;
  run: number;
  n: number;
  seen: number;
  statistic?: Figure;
  e_value?: Figure;
  log_e_value?: Figure;
  p_value?: Figure;
  direction?: "up" | "down" | "wider" | "narrower";
  value?: Figure;
  expected?: Figure;
  since?: number;
  arm?: string;
  estimate?: Figure;
  lower?: Figure;
  upper?: Figure;
  arms?: Arms;
  time?: string;
  verdict?: "ship" | "roll-back" | "no-gain" | "broken" | "inconclusive";
  metrics?: Record<string, MetricLine>;
}

interface MetricLine {
  role: "goal" | "guardrail";
  status: "better" | "worse" | "no-gain" | "safe" | "open";
  absolute?: true;
  estimate: Figure;
  lower: Figure;
  upper: Figure;
  arms: Arms;
}

/** An event of a whole experiment. */
interface Scorecard extends TestEvent {
  arm: string;
  metrics: Record<string, MetricLine>;
  next_look?: string;
  doubtful_split?: true;
}

/** Experiments.describe. Durations are in milliseconds, and 0 if there is none. */
interface Plan {
  alpha: number;
  beta: number;
  decideEvery: number;
  reportsProgress: boolean;
  treatments: number;
  overrides: { key: string; treatments: number }[];
  metrics: MetricPlan[];
}

interface MetricPlan {
  name: string;
  role: MetricLine["role"];
  lowerIsBetter: boolean;
  /** A goal's mde, or a guardrail's margin. */
  size: number;
  absolute: boolean;
  cap: Figure;
  quantile: Figure;
  ratio: boolean;
  window: number;
}

/** An event of `ab` or of `srm`. */
interface ExperimentEvent extends TestEvent {
  arm: string;
  arms: Arms;
}

/** Incident.Member: a decision, or the first and last alarm of one key's incident with its end. */
interface Episode {
  open: boolean;
  first: TestEvent;
  last?: TestEvent;
  end?: TestEvent;
}

/** Incident. The open members come first. One of a single member has no `from`, nor what follows it. */
interface Incident {
  keys: number;
  open: number;
  memberCount: number;
  members: Episode[];
  from?: number;
  to?: number;
  reasons?: Record<string, number>;
  lastEnd?: number;
}

/** Page.describe. A monitor that the config no longer has is known by its name alone. */
interface Monitor {
  name: string;
  shows: "values" | "forecast" | "lift" | "share" | "scorecard";
  settings: Partial<Record<QuotedSetting, string>>;
  description?: string;
  watches?: boolean;
  recovers?: boolean;
  threshold?: Figure;
  floor?: Figure;
  /** Of a whole experiment. */
  plan?: Plan;
  /** In a report. */
  counts?: string;
  omitsAlarms?: boolean;
}

type QuotedSetting =
  | "test"
  | "control"
  | "unit"
  | "mde"
  | "direction"
  | "h0"
  | "h1"
  | "beta"
  | "every"
  | "progress-every"
  | "quiet"
  | "cap"
  | "per"
  | "quantile"
  | "aggregate"
  | "arm";

/** One figure for each point of a chart. */
type Points = (number | null)[];

/** One arm of a chart. Evidence is a logarithm to the base 10. */
interface Track {
  arm: string;
  marks: { point: number; type: DecisionType }[];
  evidence?: Points;
  unboosted?: Points;
  estimate?: Points;
  lower?: Points;
  upper?: Points;
  value?: Points;
  expected?: Points;
}

interface Chart {
  index: number[];
  time?: number[];
  tracks: Track[];
  spans?: Episode[];
  /** How many observations a point stands for, with their least and greatest value. */
  stretch?: number;
  low?: Points;
  high?: Points;
}

/** ChartSeries */
interface ReportChart extends Chart {
  key: string;
  stretch: number;
  decisions: number;
}

/** Track */
interface LiveChart extends Chart {
  monitor: string;
  stride: number;
}

/** Chance: a monitor with its sentence, which may be empty. */
interface Chance {
  name: string;
  chance: string;
}

/** Report */
interface ReportData {
  headline: string;
  incidents: Incident[];
  incidentTotal: number;
  ended: Incident[];
  endedTotal: number;
  key: string;
  monitors: (Monitor &
    Chance & {
      warning: string;
      eventCount: number;
      events: TestEvent[];
      charts: ReportChart[];
    })[];
}

interface BrokenSplit {
  key: string;
  monitor: string;
}

/** WatchApi, by the path under `api/`. */
interface Api {
  monitors: { topic: string; key: string; monitors: Monitor[] };
  tests: { tests: TestEvent[]; total: number; offset: number; brokenSplits: BrokenSplit[]; complete: boolean };
  key: {
    tests: TestEvent[];
    decisions: TestEvent[];
    decided: number;
    concerns: Episode[];
    brokenSplits: BrokenSplit[];
    charts: LiveChart[];
  };
  overview: {
    now: number;
    problem: string | null;
    behind: number;
    skipped: number;
    jobIsAbsent: boolean | null;
    events: number;
    unreadable: number;
    tests: number;
    dropped: number;
    droppedOpen: number;
    attention: TestEvent[];
    attentionTotal: number;
    incidents: Incident[];
    incidentTotal: number;
    ended: Incident[];
    endedTotal: number;
    chance: Chance[];
    experiments: ExperimentEvent[];
    experimentTotal: number;
    scorecards: Scorecard[];
    scorecardTotal: number;
    brokenSplits: BrokenSplit[];
    forgottenRefusals: number;
    refusals: { count: number; written: number; reason: string; place: string; content: string }[];
  };
}
