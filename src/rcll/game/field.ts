/** Where things are, in metres. The origin is the middle of the wall where the robots come in. */
import type { FieldShape, Sighting, Team } from './vocabulary';

export interface Point {
  x: number;
  y: number;
}

export interface Pose extends Point {
  /** Degrees from +x, counter-clockwise. */
  heading: number;
}

/** A rectangle whose `depth` runs along `rotation` degrees from +x. */
export interface Box extends Point {
  depth: number;
  width: number;
  rotation: number;
}

export const FULL_FIELD: FieldShape = { halfWidth: 7, height: 8, mirrored: true };
/** The start zones need the least, and a zone's number has one digit for each coordinate. */
export const FIELD_SIZES = { least: 3, most: 9 };
export const MAGENTA_HALF = 1000;

const START_ZONES = 3;
/** From a machine's centre to the centre of a robot that grips. */
const GRIP_DISTANCE = 0.55;

/** They fence off each team's start zones, but for the way out from the innermost: on a full field, from 51 into 52. */
export function wallsOf({ halfWidth }: FieldShape): Box[] {
  return [1, -1].flatMap((sign) => [
    { x: sign * (halfWidth - 1), y: 1, depth: 2, width: 0.02, rotation: 0 },
    { x: sign * (halfWidth - START_ZONES), y: 0.5, depth: 0.02, width: 1, rotation: 0 },
  ]);
}

export function startZonesOf(team: Team, { halfWidth }: FieldShape): number[] {
  const half = team === 'magenta' ? MAGENTA_HALF : 0;
  return Array.from({ length: START_ZONES }, (_, index) => half + 10 * (halfWidth - START_ZONES + 1 + index) + 1);
}

/** The zones of a team's half in which a machine may stand. */
export function zonesOf(team: Team, field: FieldShape): number[] {
  const first = (team === 'magenta' ? MAGENTA_HALF : 0) + 11;
  return Array.from(
    { length: field.halfWidth * field.height },
    (_, index) => first + 10 * Math.floor(index / field.height) + (index % field.height),
  ).filter((zone) => !startZonesOf(team, field).includes(zone));
}

export function zoneCentre(zone: number): Point {
  const column = Math.floor((zone % MAGENTA_HALF) / 10);
  return { x: (column - 0.5) * (zone >= MAGENTA_HALF ? -1 : 1), y: (zone % 10) - 0.5 };
}

export function isOnField({ x, y }: Point, { halfWidth, height }: FieldShape, clearance = 0): boolean {
  return Math.abs(x) < halfWidth - clearance && y > clearance && y < height - clearance;
}

export function isZone(zone: number, field: FieldShape): boolean {
  return zone < 2 * MAGENTA_HALF && zone % MAGENTA_HALF > 10 && isOnField(zoneCentre(zone), field);
}

export const mirroredZone = (zone: number): number => (zone + MAGENTA_HALF) % (2 * MAGENTA_HALF);

/** The other team's twin of a machine. */
export function mirrored<Placed extends Sighting>(machine: Placed): Placed {
  return {
    ...machine,
    name: (machine.name.startsWith('c') ? 'm' : 'c') + machine.name.slice(1),
    zone: mirroredZone(machine.zone),
    rotation: (540 - machine.rotation) % 360,
  };
}

/** The refbox may turn the twin of a ring or cap station by a wall round, so that its shelf or slide can be reached. */
export function hasExactTwin({ name, zone }: Sighting, { halfWidth, height }: FieldShape): boolean {
  const [column, row] = [Math.floor((zone % MAGENTA_HALF) / 10), zone % 10];
  const isByWall =
    column === halfWidth || row === 1 || row === height || (row === 2 && column > halfWidth - START_ZONES);
  return !isByWall || !/^.-[cr]s/.test(name);
}

export function boxOf({ zone, rotation }: Sighting): Box {
  return { ...zoneCentre(zone), depth: 0.35, width: 0.7, rotation };
}

/** The point that lies `along` a box's depth and `across` it from its centre. */
export function offsetFrom(box: Box, along: number, across: number): Point {
  const angle = (box.rotation * Math.PI) / 180;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return { x: box.x + along * cos - across * sin, y: box.y + along * sin + across * cos };
}

export const inputOf = (machine: string): string => `${machine}-input`;
export const outputOf = (machine: string): string => `${machine}-output`;
export const machineAt = (side: string): string => side.slice(0, side.lastIndexOf('-'));
export const startPlace = (robotIndex: number): string => `start${robotIndex + 1}`;

/** Each place where one of the team's robots may stand, facing the machine if there is one. */
export function placesOf(team: Team, machines: Sighting[], field: FieldShape): Map<string, Pose> {
  return new Map([
    ...startZonesOf(team, field).map((zone, index): [string, Pose] => [
      startPlace(index),
      { ...zoneCentre(zone), heading: 90 },
    ]),
    ...machines.flatMap((machine): [string, Pose][] => [
      [
        inputOf(machine.name),
        { ...offsetFrom(boxOf(machine), GRIP_DISTANCE, 0), heading: (machine.rotation + 180) % 360 },
      ],
      [outputOf(machine.name), { ...offsetFrom(boxOf(machine), -GRIP_DISTANCE, 0), heading: machine.rotation }],
    ]),
  ]);
}

/** The corners between zones, such as `corner-m23`. A robot fits on each, whatever stands in the zones round it. */
export function viewpointsOf(field: FieldShape): Map<string, Point> {
  const viewpoints = new Map<string, Point>();
  for (let x = 1 - field.halfWidth; x < field.halfWidth; x++) {
    for (let y = Math.abs(x) < field.halfWidth - START_ZONES ? 1 : 2; y < field.height; y++)
      viewpoints.set(`corner-${x < 0 ? 'm' : 'c'}${Math.abs(x)}${y}`, { x, y });
  }
  return viewpoints;
}

export function gapBetween(from: Point, to: Point): number {
  return Math.hypot(to.x - from.x, to.y - from.y);
}

export function headingFrom(from: Point, to: Point): number {
  return ((Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI + 360) % 360;
}

/** In degrees, from 0 to 180: how far off a robot's heading a point lies. */
export function angleOff(pose: Pose, point: Point): number {
  return Math.abs(((headingFrom(pose, point) - pose.heading + 540) % 360) - 180);
}

export function lengthOf(path: Point[]): number {
  return path.reduce((sum, point, turn) => sum + (turn > 0 ? gapBetween(path[turn - 1], point) : 0), 0);
}

/** Where a robot is after so many metres of a path, facing the way that it drives. */
export function poseAlong(path: Point[], metres: number): Pose {
  let pose = { ...path[0], heading: 0 };
  for (let turn = 1, left = metres; turn < path.length && left >= 0; turn++) {
    const [from, to] = [path[turn - 1], path[turn]];
    const length = gapBetween(from, to);
    if (length === 0) continue;
    const share = Math.min(left / length, 1);
    pose = { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y), heading: headingFrom(from, to) };
    left -= length;
  }
  return pose;
}
