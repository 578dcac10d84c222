/** Options that several `rcll` commands share. */
import { DEFAULT_TEAM, MOST_ROBOTS, robotNames, type TeamSettings } from '../../rcll/game/settings';
import { TEAMS } from '../../rcll/game/vocabulary';
import { DEFAULT_CONDITIONS, type Conditions, type Maintenance } from '../../rcll/simulation/arena';
import type { MatchSettings } from '../../rcll/simulation/match';
import {
  listOption,
  oneOf,
  rangeKind,
  SECONDS,
  switchOption,
  TEXT,
  valueOption,
  wholeKind,
  type CommandLine,
  type ValueKind,
} from '../../terminal/command-line';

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

export function teamSettings(
  options: CommandLine<typeof TEAM_OPTIONS>['options'] & { 'sight-range'?: number },
): TeamSettings {
  return {
    ...DEFAULT_TEAM,
    robots: robotNames(options.robots ?? MOST_ROBOTS),
    speed: options.speed ?? DEFAULT_TEAM.speed,
    gripTime: options['grip-time'] ?? DEFAULT_TEAM.gripTime,
    shelfTime: options['shelf-time'] ?? DEFAULT_TEAM.shelfTime,
    sightRange: options['sight-range'] ?? DEFAULT_TEAM.sightRange,
  };
}

export const ROBOT_OPTIONS = {
  ...TEAM_OPTIONS,
  'sight-range': valueOption(
    'M',
    rangeKind(1, 20),
    `at which a robot can tell a machine (default: ${DEFAULT_TEAM.sightRange})`,
  ),
  noise: valueOption(
    'SHARE',
    rangeKind(0, 0.9),
    `by which a duration may be off (default: ${DEFAULT_CONDITIONS.noise})`,
  ),
  'failure-rate': valueOption(
    'SHARE',
    rangeKind(0, 1),
    'of grips that fail, half of them dropping the piece (default: 0)',
  ),
  congestion: switchOption('robots slow down to get round each other'),
  threads: valueOption('N', wholeKind(1, 64), 'searches to run side by side (default: one for each core, up to 4)'),
};

const MAINTENANCE: ValueKind<Maintenance> = {
  expected: 'a robot and two game times, such as r2:300-400',
  parse(text) {
    const [, robot, from, until] = /^(r[1-3]):(\d+)-(\d+)$/.exec(text) ?? [];
    return robot && Number(from) < Number(until) ? { robot, from: Number(from), until: Number(until) } : undefined;
  },
};

const explorationOption = (fallback: number) =>
  valueOption('S', SECONDS, `until this game time, withhold the machines that are not reported (default: ${fallback})`);

/** On the network, a game has the league's exploration unless it is told otherwise. */
export const LEAGUE_EXPLORATION = { seconds: 180, options: { exploration: explorationOption(180) } };

export const MATCH_OPTIONS = {
  ...ROBOT_OPTIONS,
  exploration: explorationOption(DEFAULT_CONDITIONS.exploration),
  opponent: switchOption('the other team is in the way, and races for the competitive order'),
  loss: valueOption('SHARE', rangeKind(0, 1), 'of datagrams that are lost, each way (default: 0)'),
  maintenance: listOption('ROBOT:FROM-TO', MAINTENANCE, 'the referee takes a robot out for these game seconds'),
};

export const RESULT_OPTIONS = {
  page: valueOption('FILE', TEXT, 'write the game as an HTML page'),
  json: switchOption('print the result as one JSON object'),
};

type MatchOptions = CommandLine<typeof MATCH_OPTIONS>['options'];

/** Those that are given. */
export function conditionsFrom(options: Partial<MatchOptions>): Partial<Conditions> {
  const {
    team,
    seed,
    noise,
    exploration,
    'failure-rate': failureRate,
    opponent,
    congestion,
    loss,
    maintenance,
  } = options;
  const all = { team, seed, noise, exploration, failureRate, opponent, congestion, loss, maintenance };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined));
}

export function matchSettings(options: MatchOptions): MatchSettings {
  return { conditions: conditionsFrom(options), player: { ...teamSettings(options), threads: options.threads } };
}
