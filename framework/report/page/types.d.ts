// The data that the host writes into the page. A number that is not finite is null.

/** Debian has no type declarations for D3. */
declare const d3: any;
type Selected = any;
type Scale = any;

type Figure = number | null;
type Findings = Record<string, any>;

interface Variable {
  name: string;
  lower: Figure;
  upper: Figure;
  start: number;
  value?: Figure;
}
interface PlannedOption {
  name: string;
  value: string | null;
  given: boolean;
  about?: string;
}
interface PlannedStage {
  name: string;
  summary: string;
  options: PlannedOption[];
  children: {option: string; stages: PlannedStage[]}[];
}

/** From folder/outline.cpp. */
interface Outline {
  name: string;
  version: string;
  maximize: boolean;
  criteria: number;
  front_signs?: number[];
  restated: boolean;
  variables: Variable[];
  constraints: {name: string; equality: boolean; tolerance?: number}[];
  settings: Record<string, any>;
  model: PlannedStage | null;
  pipeline: PlannedStage[];
  verify: PlannedStage[] | null;
  run_file: string;
  cut?: boolean;
}

interface StageResult {
  name: string;
  status: string;
  message: string;
  objective: Figure;
  violation: Figure;
  feasible?: boolean;
  cost: number;
  runs: number;
  findings?: Findings;
  stages?: StageResult[];
}

/** As `ravine run --json` prints it. */
interface Result {
  proved?: boolean;
  bound?: number;
  bound_history?: number[][];
  status: string;
  message: string;
  objective: Figure;
  feasible: boolean;
  violation: Figure;
  x?: Record<string, number | number[]>;
  constraints: {name: string; equality: boolean; margin: Figure; tolerance?: number}[];
  outputs: Record<string, Figure | Figure[]>;
  evaluations: Record<string, number>;
  history: number[][];
  stages: StageResult[];
  warnings: string[];
  seconds: Figure;
  active?: {name: string; kind: string; multiplier: number}[];
  standard_errors?: Record<string, Figure>;
  cut?: boolean;
}

/** One run of one stage. Each row is [number, cost, objective, heading, variables, quantities]. */
interface StageRun {
  id: number;
  parent: number;
  job: number;
  name: string;
  own: boolean;
  from: number;
  to: Figure;
  before: Figure;
  after: Figure;
  count: Figure;
  status: string;
  message: string;
  rows: number[][];
}

interface Axis {
  name: string;
  from: number;
  to: number;
  answer: Figure;
}
interface Slice {
  names: string[];
  side: number;
  objective: Figure[];
  broken: Figure[];
  equalities: Figure[][];
}
interface Trajectory {
  time_name: string;
  logarithmic: boolean;
  times: number[];
  states: {name: string; values: Figure[]}[];
  count: number;
}

interface Fit {
  count: number;
  responses: FitResponse[];
}

interface FitResponse {
  title: string;
  rows: number;
  residuals: number[];
  observed_name?: string;
  observed?: number[];
  fitted?: number[];
  predictor?: {name: string; values: number[]; log: boolean; along: number[]; curve: Figure[]};
}

/** From report/survey.cpp. Each point is [cost, stage, objective, violation, one for each axis]. */
interface Evaluations {
  count: number;
  cost: number;
  torn: boolean;
  stages: string[];
  turns: number[][];
  points: number[][];
  records: number[][];
  feasible_from: Figure;
  constraints: number[];
}

interface Design {
  criteria: number[];
  x: number[];
  margins: Figure[];
}
interface Front {
  criteria: string[];
  variables: string[];
  constraints: string[];
  designs: Design[];
  cut: boolean;
}
/** What the front's plots and table have in common. */
interface FrontView {
  front: Front;
  /** The criteria of the run's answer. */
  answer: number[];
  chosen: number;
  /** For each criterion, the values that the filter lets pass. */
  ranges: (number[] | null)[];
  choose: (design: number) => void;
  limit: (criterion: number, range: number[] | null) => void;
}

interface Kept {
  axes: Axis[];
  variable_count: number;
  constraint_count: number;
  headings: Record<string, string>;
  runs: StageRun[];
  evaluations: Evaluations;
  front?: Front | null;
  slices?: Slice[] | null;
  fit?: Fit | null;
  trajectory?: Trajectory | null;
  undrawn?: string;
}

interface Report {
  outline: Outline;
  result: Result;
  kept: Kept;
}

/** An iteration. `at` is its place on the axes, if that is known. */
interface Step {
  cost: number;
  cells: Figure[];
  at: number[] | null;
}

/** What the slider runs through: a stage's iterations, or one start's. */
interface Track {
  group: string;
  label: string;
  columns: string[];
  steps: Step[];
  from: number;
  /** Whether the steps are the method's own points, rather than the latest evaluations. */
  isPath: boolean;
  isThinned: boolean;
  run?: StageRun;
  start?: number;
  origin?: number[];
}

interface Start {
  from: number[];
  to: number[];
  value: Figure;
  cost: number;
  violation?: Figure;
}

interface Frame {
  plot: Selected;
  x: Scale;
  y: Scale;
  width: number;
  height: number;
}
interface AxisSpec {
  label: string;
  domain: number[];
  log?: boolean;
  whole?: boolean;
}
interface ChartSpec {
  x: AxisSpec;
  y: AxisSpec;
  aspect?: number;
}

interface ComparedRun {
  status: string;
  cost: number;
  success: boolean;
  history: number[][];
}
interface Contender {
  pipeline: string;
  objective: Figure;
  error: Figure;
  iterations: number;
  cost: number;
  cost_to_reach: Figure;
  seconds: number;
  runs: ComparedRun[];
}
interface Comparison {
  name: string;
  maximize: boolean;
  optimum: Figure;
  optimum_given: boolean;
  tolerance: number;
  budget: Figure;
  interrupted: boolean;
  pipelines: Contender[];
}
