/** The game against time: robots, machines, order windows, replans and the score. */
import { element, line, roundValues, svgImage, text, type Content, type Markup } from '../../charts/svg';
import type { MachineState } from '../game/vocabulary';
import type { Arena } from '../simulation/arena';
import type { RobotActivity } from '../simulation/robots';
import { possiblePoints } from '../simulation/scoring';

export const LEGEND = {
  'driving empty': '#ced4da',
  carrying: '#74c0fc',
  gripping: '#1864ab',
  working: '#2f9e44',
  'piece at output': '#ffe08a',
  down: '#f08c00',
  'broken, failed or late': '#e03131',
  announced: '#e9ecef',
  window: '#d0bfff',
  'delivery or replan': '#1f2933',
};

const STATE_COLORS: Partial<Record<MachineState, string>> = {
  PROCESSING: LEGEND.working,
  'READY-AT-OUTPUT': LEGEND['piece at output'],
  DOWN: LEGEND.down,
  BROKEN: LEGEND['broken, failed or late'],
};
const [WIDTH, LEFT, RIGHT, TOP] = [1280, 96, 20, 22];
const [ROW, GROUP_GAP, SCORE_HEIGHT] = [17, 9, 70];

interface Bar {
  from: number;
  to: number;
  color: string;
  hint: string;
}

interface Row {
  label: string;
  bars: Bar[];
}

function colorOf({ skill, isCarrying, failed }: RobotActivity): string {
  if (failed) return LEGEND['broken, failed or late'];
  return skill.name !== 'drive' ? LEGEND.gripping : LEGEND[isCarrying ? 'carrying' : 'driving empty'];
}

function barOf(activity: RobotActivity): Bar {
  const { skill, start, end } = activity;
  const hint =
    skill.name === 'drive' ? `drive to ${skill.place}` : `${skill.name} at the ${skill.slot} of ${skill.place}`;
  return { from: start, to: end, color: colorOf(activity), hint };
}

function mark(time: number, isGood: boolean, hint: string): Bar {
  const color = LEGEND[isGood ? 'delivery or replan' : 'broken, failed or late'];
  return { from: time, to: time, color, hint };
}

function robotRows({ team, robots }: Arena): Row[] {
  return team.robots.map((label) => ({
    label,
    bars: robots.activities.filter(({ robot }) => robot === label).map(barOf),
  }));
}

function machineRows({ refbox }: Arena): Row[] {
  const used = [...refbox.stations.values()].filter(({ machine }) => machine.type !== 'SS');
  return used.map(({ machine: { name } }) => {
    const changes = refbox.stateChanges.filter(({ machine }) => machine === name);
    const bars = changes.flatMap(({ time, state }, index) => {
      const color = STATE_COLORS[state];
      return color ? { from: time, to: changes[index + 1]?.time ?? refbox.time, color, hint: state } : [];
    });
    return { label: name.toUpperCase(), bars };
  });
}

function orderRows({ refbox }: Arena): Row[] {
  return refbox.announcedOrders.map(({ id, rings, announcedAt, opens, closes }) => ({
    label: `order ${id} C${rings.length}`,
    bars: [
      { from: Math.min(announcedAt, opens), to: opens, color: LEGEND.announced, hint: 'announced' },
      { from: opens, to: closes, color: LEGEND.window, hint: 'window' },
      ...refbox.awards
        .filter(({ order }) => order === id)
        .map(({ time, points }) => mark(time, time <= closes, `${points} points`)),
    ],
  }));
}

function replanRow({ replans }: Arena): Row {
  const bars = replans.map(({ time, reasons, status }) =>
    mark(time, status === 'solved', [...reasons, status].join(', ')),
  );
  return { label: 'replans', bars };
}

export function timelineImage(arena: Arena): Markup {
  const { game, end, awards, points, time: playedUntil } = arena.refbox;
  const scale = (WIDTH - LEFT - RIGHT) / end;
  const x = (time: number): number => LEFT + Math.min(time, end) * scale;
  const rows: Content[] = [];
  let y = TOP;
  for (const group of [robotRows(arena), machineRows(arena), orderRows(arena), [replanRow(arena)]]) {
    for (const { label, bars } of group) {
      rows.push(text(LEFT - 8, y + ROW - 6, label, 'right'));
      for (const { from, to, color, hint } of bars) {
        const isMark =
          color === LEGEND['delivery or replan'] || (from === to && color === LEGEND['broken, failed or late']);
        const span = isMark ? `${from.toFixed(1)} s` : `${from.toFixed(1)} to ${to.toFixed(1)} s`;
        const box = { x: x(from), y, width: isMark ? 3 : x(to) - x(from), height: ROW - 3, fill: color };
        rows.push(element('rect', box, element('title', {}, `${span}: ${hint}`)));
      }
      y += ROW;
    }
    y += GROUP_GAP;
  }

  const [bottom, possible] = [y + SCORE_HEIGHT, possiblePoints(game)];
  const level = (score: number): number => bottom - (SCORE_HEIGHT * score) / Math.max(possible, points, 1);
  let score = 0;
  const stairs = awards.map((award) => `H${x(award.time).toFixed(1)}V${level((score += award.points)).toFixed(1)}`);
  return svgImage('Timelines and score', WIDTH, bottom + 4, '.possible { stroke: #5f6b7a; stroke-dasharray: 4; }', [
    roundValues(0, end, 12).map((time) => [
      line(x(time), TOP - 4, x(time), bottom, 'grid'),
      text(x(time), 12, String(time), 'middle note'),
    ]),
    rows,
    text(LEFT - 8, bottom - SCORE_HEIGHT / 2 + 8, 'score', 'right'),
    text(LEFT - 8, level(possible) + 4, String(possible), 'right note'),
    line(LEFT, level(possible), WIDTH - RIGHT, level(possible), 'possible'),
    element('path', {
      d: `M${LEFT} ${bottom}${stairs.join('')}H${x(playedUntil)}V${bottom}Z`,
      fill: '#b2f2bb',
      stroke: LEGEND.working,
    }),
    element('line', {
      id: 'cursor',
      'data-scale': String(scale),
      x1: LEFT,
      y1: TOP - 4,
      x2: LEFT,
      y2: bottom,
      stroke: '#1f2933',
    }),
  ]);
}
