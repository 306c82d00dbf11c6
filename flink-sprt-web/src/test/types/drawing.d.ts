// What the page's scripts hand to each other.

/** A line without `data` is not drawn. One with `fillTo` is the top of a band that reaches down to the next line. */
interface Line {
  label: string;
  data?: Points;
  stroke: string;
  dash?: number[];
  width?: number;
  fillTo?: boolean;
}

interface Drawing {
  title: string;
  lines: Line[];
  format: (y: Figure) => string;
  scale?: [number, number];
}

/** One without an `index` is only its note. */
type NotedChart = { monitor: string; note: string; spans?: Episode[] } & (Chart | { index?: undefined });

/** One metric of a scorecard, with its settings if today's config has it. */
interface MetricRow extends MetricLine {
  name: string;
  plan?: MetricPlan;
}

/** Null, undefined and false stand for nothing. */
type Child = Node | string | null | undefined | false;

type TableColumn = { title: string; style?: string } & (
  | { value: (event: TestEvent) => string; cell?: undefined }
  | { value: (event: TestEvent) => string | Figure; cell: (event: TestEvent) => Child }
);

interface TableOrder {
  column: TableColumn;
  sign: number;
}

/** The ids in page.html. */
interface PageElements extends Record<SectionId, HTMLElement> {
  search: HTMLInputElement;
  monitor: HTMLSelectElement;
  type: HTMLSelectElement;
  previous: HTMLButtonElement;
  next: HTMLButtonElement;
}

type SectionId =
  | "headline"
  | "left-out"
  | "notices"
  | "attention"
  | "attention-note"
  | "ended-section"
  | "ended"
  | "ended-note"
  | "chance-section"
  | "chance"
  | "scorecards-section"
  | "scorecards"
  | "scorecards-note"
  | "experiments-section"
  | "experiments"
  | "experiments-note"
  | "key-section"
  | "key-title"
  | "key-events"
  | "key-note"
  | "key-scorecards"
  | "charts"
  | "table-title"
  | "table"
  | "table-note"
  | "refusals-section"
  | "refusals"
  | "monitors"
  | "data";
