/** A schedule as a Gantt chart: a row for the planning time, one for each fact with windows, and one for each step. */
import type { PlanResult, TimeWindow } from '../../runtime/result';
import type { Schedule, ScheduledStep } from '../../temporal/schedule';
import { formatAction } from '../format';
import { CHARACTER_WIDTH, type Content, element, line, type Markup, roundValues, svgImage, text } from './svg';

const MARGIN = 16;
const HEADER_HEIGHT = 84;
const ROW_HEIGHT = 20;
const PLOT_WIDTH = 760;
const NOTE_WIDTH = 170;
/** In characters. The whole of a longer name is in its row's tooltip. */
const LONGEST_LABEL = 72;
/** A long chart repeats its axis, so that one is always in sight. */
const ROWS_PER_AXIS = 40;
/** The axis goes past the finish to show slack and deadlines, but not so far that the steps are squeezed. */
const GREATEST_STRETCH = 1.6;

const STYLE = `
.stripe { fill: #1f2933; fill-opacity: 0.035; }
.planning { fill: #e69f00; }
.window { fill: #a8dcc8; }
.step { fill: #0072b2; }
.slack { fill: #a9d3ee; }
.unbounded { stroke: #8fb8d4; stroke-dasharray: 2 4; }
.answer { stroke: #e69f00; }
.deadline { stroke: #c8372d; stroke-width: 1.5; stroke-dasharray: 5 3; }`;

interface Row {
  label: string;
  tooltip: string;
  note: string;
  /** Around y = 0. */
  marks: Content;
}

function seconds(time: number): string {
  return `${Number(time.toFixed(3))} s`;
}

class TimeAxis {
  constructor(
    readonly from: number,
    readonly to: number,
    readonly left: number,
  ) {}

  x(time: number): number {
    return this.left + PLOT_WIDTH * Math.min(1, Math.max(0, (time - this.from) / (this.to - this.from)));
  }

  /** A span that runs off the axis ends in an arrow. The shortest is still wide enough to see. */
  bar(from: number, to: number, height: number, style: string): Content {
    const [x, right] = [this.x(from), this.x(to)];
    return [
      element('rect', { x, y: -height / 2, width: Math.max(2, right - x), height, class: style }),
      to > this.to && element('path', { d: `M${right} -6l8 6l-8 6z`, class: style }),
    ];
  }
}

function timeSpan({ statistics, explanation }: PlanResult, schedule: Schedule): [number, number] {
  const finish = Math.max(schedule.finish, statistics.answeredAt);
  // Long after time zero, the past is not worth the room.
  const from = statistics.startedAt > finish / 2 ? statistics.startedAt : 0;
  const bounds = [
    explanation?.deadline?.time ?? 0,
    ...schedule.steps.map((step) => step.latestStart + (step.duration ?? 0)),
  ];
  const to = bounds
    .filter((time) => time - from <= GREATEST_STRETCH * (finish - from))
    .reduce((last, time) => Math.max(last, time), finish);
  return [from, from + 1.03 * (to - from || 1)];
}

function planningRow({ statistics }: PlanResult, axis: TimeAxis): Row {
  const { startedAt, answeredAt } = statistics;
  return {
    label: 'planning',
    tooltip: `planning from ${seconds(startedAt)} to ${seconds(answeredAt)}`,
    note: answeredAt === 0 ? 'clock stopped' : `until ${seconds(answeredAt)}`,
    marks: answeredAt > 0 && axis.bar(startedAt, answeredAt, 12, 'planning'),
  };
}

function windowRow(fact: string, windows: TimeWindow[], axis: TimeAxis): Row {
  const spans = windows.map(({ open, close }) =>
    close === Infinity ? `from ${seconds(open)}` : `${Number(open.toFixed(3))} to ${seconds(close)}`,
  );
  const inSight = windows.filter(({ open, close }) => open < axis.to && close > axis.from);
  return {
    label: fact,
    tooltip: `${fact} holds ${spans.join(', ')}`,
    note: spans.length === 1 ? spans[0] : `${spans.length} windows`,
    marks: inSight.map(({ open, close }) => axis.bar(open, close, 12, 'window')),
  };
}

function stepRow(step: ScheduledStep, axis: TimeAxis): Row {
  const end = step.start + (step.duration ?? 0);
  const slack = step.latestStart - step.start;
  const note = slack === Infinity ? 'no deadline' : `slack ${seconds(slack)}`;
  const length = step.duration === undefined ? '' : ` for ${seconds(step.duration)}`;
  return {
    label: formatAction(step),
    tooltip: `${formatAction(step)} at ${seconds(step.start)}${length}, ${note}`,
    note,
    marks: [
      slack === Infinity
        ? line(axis.x(end), 0, axis.x(Infinity), 0, 'unbounded')
        : slack > 0 && axis.bar(end, end + slack, 6, 'slack'),
      step.duration === undefined
        ? element('path', { d: `M${axis.x(end).toFixed(2)} -6l5 6l-5 6l-5 -6z`, class: 'step' })
        : axis.bar(step.start, end, 12, 'step'),
    ],
  };
}

function drawRow({ label, tooltip, note, marks }: Row, index: number, y: number, axis: TimeAxis): Markup {
  const right = axis.left + PLOT_WIDTH;
  const stripe = { x: MARGIN - 4, y: -ROW_HEIGHT / 2, width: right + NOTE_WIDTH, height: ROW_HEIGHT };
  return element(
    'g',
    { transform: `translate(0 ${y})` },
    element('title', {}, tooltip),
    index % 2 === 0 && element('rect', { ...stripe, class: 'stripe' }),
    text(MARGIN, 4, label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 1)}…` : label),
    marks,
    text(right + MARGIN, 4, note, 'note'),
  );
}

/** Some rows under their own axis. */
function drawPanel(rows: Row[], top: number, axis: TimeAxis, { statistics, explanation }: PlanResult): Content {
  const bottom = top + ROW_HEIGHT * (rows.length + 1);
  const rule = (time: number, style: string): Content =>
    time <= axis.to && line(axis.x(time), top + ROW_HEIGHT, axis.x(time), bottom, style);
  return [
    roundValues(axis.from, axis.to, 10).map((time) => [
      rule(time, 'grid'),
      text(axis.x(time), top + 15, `${time} s`, 'note middle'),
    ]),
    statistics.answeredAt > 0 && rule(statistics.answeredAt, 'answer'),
    rows.map((row, index) => drawRow(row, index, top + ROW_HEIGHT * (index + 1.5), axis)),
    explanation?.deadline && rule(explanation.deadline.time, 'deadline'),
  ];
}

function drawLegend(y: number, hasWindows: boolean, hasDeadline: boolean): Content {
  const swatches = ['planning', ...(hasWindows ? ['window'] : []), 'step', 'slack'].map((style, i) => [
    element('rect', { x: MARGIN + 110 * i, y: y - 10, width: 20, height: 12, class: style }),
    text(MARGIN + 110 * i + 26, y, style, 'note'),
  ]);
  const x = MARGIN + 110 * swatches.length;
  const deadline = [
    line(x, y - 4, x + 20, y - 4, 'deadline'),
    text(x + 26, y, 'deadline that limits the slack', 'note'),
  ];
  return [swatches, hasDeadline && deadline];
}

function summary({ explanation }: PlanResult, { steps, finish, latestStart }: Schedule): string {
  const deadline =
    explanation?.deadline && ` because of ${explanation.deadline.fact} at ${seconds(explanation.deadline.time)}`;
  const start =
    latestStart === Infinity ? 'may start at any time' : `must start by ${seconds(latestStart)}${deadline ?? ''}`;
  return `${steps.length} ${steps.length === 1 ? 'step' : 'steps'}, finished at ${seconds(finish)}; ${start}`;
}

export function ganttChart(title: string, result: PlanResult, schedule: Schedule): Markup {
  const windows = result.windows ?? [];
  const facts = [...new Set(windows.map(({ fact }) => fact))];
  const longest = [...facts, ...schedule.steps.map(formatAction)].reduce(
    (most, label) => Math.max(most, label.length),
    8,
  );
  const axis = new TimeAxis(
    ...timeSpan(result, schedule),
    2.5 * MARGIN + CHARACTER_WIDTH * Math.min(longest, LONGEST_LABEL),
  );
  const rows = [
    planningRow(result, axis),
    ...facts.map((fact) =>
      windowRow(
        fact,
        windows.filter((window) => window.fact === fact),
        axis,
      ),
    ),
    ...schedule.steps.map((step) => stepRow(step, axis)),
  ];

  const panelCount = Math.ceil(rows.length / ROWS_PER_AXIS);
  const perPanel = Math.ceil(rows.length / panelCount);
  const panels = Array.from({ length: panelCount }, (_, i) =>
    drawPanel(
      rows.slice(i * perPanel, (i + 1) * perPanel),
      HEADER_HEIGHT + i * (perPanel + 1) * ROW_HEIGHT,
      axis,
      result,
    ),
  );
  const subtitle = summary(result, schedule);
  const legend = drawLegend(72, facts.length > 0, (result.explanation?.deadline?.time ?? Infinity) <= axis.to);
  const width = Math.max(axis.left + PLOT_WIDTH + NOTE_WIDTH, CHARACTER_WIDTH * subtitle.length) + 1.5 * MARGIN;
  const height = HEADER_HEIGHT + (rows.length + panelCount) * ROW_HEIGHT + MARGIN;
  const header = [text(MARGIN, 28, title, 'heading'), text(MARGIN, 48, subtitle), legend];
  return svgImage(title, width, height, STYLE, [header, panels]);
}
