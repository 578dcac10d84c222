/** Options that several `rcll` commands share. */
import * as z from 'zod/mini';
import { DEFAULT_TEAM, MOST_ROBOTS, robotNames, type TeamSettings } from '../../rcll/game/settings';
import { TEAMS } from '../../rcll/game/vocabulary';
import { type CommandLine, numberKind, oneOf, valueOption, type ValueKind } from '../command-line';

export function rangeKind(low: number, high: number): ValueKind<number> {
  return numberKind(`a number from ${low} to ${high}`, () => z.number().check(z.gte(low), z.lte(high)));
}

function wholeKind(low: number, high: number): ValueKind<number> {
  return numberKind(`a whole number from ${low} to ${high}`, () => z.int().check(z.gte(low), z.lte(high)));
}

export const TEAM_OPTIONS = {
  robots: valueOption('N', wholeKind(1, MOST_ROBOTS), `how many robots the team has (default: ${MOST_ROBOTS})`),
  seed: valueOption('N', wholeKind(0, 2 ** 32 - 1), 'for everything that is random (default: 1)'),
  team: valueOption('COLOR', oneOf(TEAMS), 'cyan or magenta (default: cyan)'),
  speed: valueOption('M/S', rangeKind(0.01, 10), `how fast robots drive (default: ${DEFAULT_TEAM.speed})`),
  'grip-time': valueOption('S', rangeKind(0.1, 600), `to get or put a piece (default: ${DEFAULT_TEAM.gripTime})`),
  'shelf-time': valueOption(
    'S',
    rangeKind(0.1, 600),
    `to get a carrier from a shelf (default: ${DEFAULT_TEAM.shelfTime})`,
  ),
};

export function teamSettings(options: CommandLine<typeof TEAM_OPTIONS>['options']): TeamSettings {
  return {
    ...DEFAULT_TEAM,
    robots: robotNames(options.robots ?? MOST_ROBOTS),
    speed: options.speed ?? DEFAULT_TEAM.speed,
    gripTime: options['grip-time'] ?? DEFAULT_TEAM.gripTime,
    shelfTime: options['shelf-time'] ?? DEFAULT_TEAM.shelfTime,
  };
}
