/** Where things are, in metres. The origin is the middle of the wall where the robots come in. */
import type { Machine, Team } from './vocabulary';

export interface Point {
  x: number;
  y: number;
}

/** A rectangle whose `depth` runs along `rotation` degrees from +x. */
export interface Box extends Point {
  depth: number;
  width: number;
  rotation: number;
}

export const HALF_WIDTH = 7;
export const HEIGHT = 8;
export const MAGENTA_HALF = 1000;

const START_ZONES = [51, 61, 71];
/** From a machine's centre to the centre of a robot that grips. */
const GRIP_DISTANCE = 0.55;

/** They fence off each team's start zones, but for the way out from zone 51 into 52. */
export const WALLS: Box[] = [1, -1].flatMap((sign) => [
  { x: sign * 6, y: 1, depth: 2, width: 0.02, rotation: 0 },
  { x: sign * 4, y: 0.5, depth: 0.02, width: 1, rotation: 0 },
]);

export function zoneCentre(zone: number): Point {
  const column = Math.floor((zone % MAGENTA_HALF) / 10);
  return { x: (column - 0.5) * (zone >= MAGENTA_HALF ? -1 : 1), y: (zone % 10) - 0.5 };
}

export function isOnField({ x, y }: Point, clearance = 0): boolean {
  return Math.abs(x) < HALF_WIDTH - clearance && y > clearance && y < HEIGHT - clearance;
}

export function isZone(zone: number): boolean {
  return zone < 2 * MAGENTA_HALF && zone % MAGENTA_HALF > 10 && isOnField(zoneCentre(zone));
}

/** The other team's twin of a machine. */
export function mirrored(machine: Machine): Machine {
  return {
    ...machine,
    name: (machine.name.startsWith('c') ? 'm' : 'c') + machine.name.slice(1),
    zone: (machine.zone + MAGENTA_HALF) % (2 * MAGENTA_HALF),
    rotation: (540 - machine.rotation) % 360,
  };
}

export function boxOf({ zone, rotation }: Machine): Box {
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

/** Each place where one of the team's robots may stand. */
export function placesOf(team: Team, machines: Machine[]): Map<string, Point> {
  const half = team === 'magenta' ? MAGENTA_HALF : 0;
  return new Map([
    ...START_ZONES.map((zone, index): [string, Point] => [startPlace(index), zoneCentre(zone + half)]),
    ...machines.flatMap((machine): [string, Point][] => [
      [inputOf(machine.name), offsetFrom(boxOf(machine), GRIP_DISTANCE, 0)],
      [outputOf(machine.name), offsetFrom(boxOf(machine), -GRIP_DISTANCE, 0)],
    ]),
  ]);
}
