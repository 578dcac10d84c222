import { element, line, svgImage, text, type Content, type Markup } from '../../charts/svg';
import { boxOf, lengthOf, offsetFrom, startPlace, wallsOf, type Box, type Point } from '../game/field';
import { teamOf, type FieldShape, type Machine } from '../game/vocabulary';
import type { Arena } from '../simulation/arena';

/** Pixels to a metre. */
const SCALE = 42;
const TEAM_COLORS = { cyan: '#0e9fb5', magenta: '#c2379a' };
const ROBOT_COLORS = ['#d9480f', '#5f3dc4', '#2b8a3e'];
const STYLE =
  '.robot text { fill: #fff; font-size: 11px; } .label { font-size: 11px; paint-order: stroke; stroke: #fff; stroke-width: 3px; }';

type Keyframe = [time: number, x: number, y: number];

function pixel({ x, y }: Point, { halfWidth, height }: FieldShape): [number, number] {
  return [Math.round((x + halfWidth) * SCALE), Math.round((height - y) * SCALE)];
}

/** For each robot, where it is in pixels at each turn of its way. */
export function tracksOf({ robots: { activities, places }, refbox: { game }, team }: Arena): Keyframe[][] {
  return team.robots.map((name, index) => {
    const track: Keyframe[] = [[0, ...pixel(places.get(startPlace(index))!, game.field)]];
    for (const { trail, start, end } of activities.filter(({ robot }) => robot === name)) {
      trail.forEach((point, turn) => {
        const share = lengthOf(trail.slice(0, turn + 1)) / (lengthOf(trail) || 1);
        track.push([Number((start + (end - start) * share).toFixed(1)), ...pixel(point, game.field)]);
      });
    }
    return track;
  });
}

function outline(box: Box, field: FieldShape, attributes: Record<string, string | number>): Markup {
  const corners = [
    [1, 1],
    [1, -1],
    [-1, -1],
    [-1, 1],
  ].map(([along, across]) => pixel(offsetFrom(box, (along * box.depth) / 2, (across * box.width) / 2), field));
  return element('polygon', { points: corners.join(' '), ...attributes });
}

/** A dot marks the input side. */
function machineShape(machine: Machine, field: FieldShape, isOurs: boolean): Content {
  const box = boxOf(machine);
  const shape = outline(box, field, { fill: TEAM_COLORS[teamOf(machine.name)!], opacity: isOurs ? 1 : 0.25 });
  if (!isOurs) return shape;
  const [[x, y], [cx, cy]] = [pixel(box, field), pixel(offsetFrom(box, box.depth / 2, 0), field)];
  return [
    shape,
    element('circle', { cx, cy, r: 3 }),
    text(x, Math.max(y - 0.45 * SCALE, 10), machine.name.slice(2).toUpperCase(), 'middle label'),
  ];
}

export function fieldImage(arena: Arena): Markup {
  const { game, conditions } = arena.refbox;
  const { field } = game;
  const [width, height] = [2 * field.halfWidth * SCALE, field.height * SCALE];
  const tracks = tracksOf(arena);
  return svgImage('The field and the ways that the robots took', width, height, STYLE, [
    Array.from({ length: 2 * field.halfWidth }, (_, column) => line(column * SCALE, 0, column * SCALE, height, 'grid')),
    Array.from({ length: field.height }, (_, row) => line(0, row * SCALE, width, row * SCALE, 'grid')),
    element('rect', { width, height, fill: 'none', stroke: '#1f2933', 'stroke-width': 3 }),
    wallsOf(field).map((wall) => outline(wall, field, { stroke: '#1f2933', 'stroke-width': 2 })),
    tracks.map((track, robot) =>
      element('polyline', {
        points: track.map(([, x, y]) => [x, y]).join(' '),
        fill: 'none',
        stroke: ROBOT_COLORS[robot],
        opacity: 0.3,
      }),
    ),
    game.machines.map((machine) => machineShape(machine, field, teamOf(machine.name) === conditions.team)),
    tracks.map(([[, x, y]], robot) =>
      element(
        'g',
        { id: `robot${robot}`, class: 'robot', transform: `translate(${x},${y})` },
        element('circle', { r: 0.23 * SCALE, fill: ROBOT_COLORS[robot] }),
        text(0, 4, arena.team.robots[robot], 'middle'),
      ),
    ),
  ]);
}
