/** Options of the `rcll` commands that use the network without ROS. */
import { DEFAULT_TEAM_NAME } from '../../rcll/game/settings';
import type { Team } from '../../rcll/game/vocabulary';
import { DEFAULT_CONTROLLER_PORT } from '../../rcll/protocol/controller';
import { DEFAULT_PORTS, LOOPBACK } from '../../rcll/protocol/udp';
import { KEY_VARIABLE, type ConnectionSettings } from '../../rcll/team/connection';
import { TEXT, valueOption, wholeKind, type CommandLine } from '../../terminal/command-line';

export const PORT = wholeKind(1, 65535);

export const HOST_AND_KEY = {
  host: valueOption('H', TEXT, `the other end's address, or a broadcast address (default: ${LOOPBACK})`),
  key: {
    ...valueOption('PHRASE', TEXT, `the team's pass phrase (default: that in ${KEY_VARIABLE}, or else none)`),
    isSecret: true,
  },
};

export function hostAndKey(
  options: CommandLine<typeof HOST_AND_KEY>['options'],
): Pick<ConnectionSettings, 'host' | 'key'> {
  return { host: options.host ?? LOOPBACK, key: options.key ?? (process.env[KEY_VARIABLE] || undefined) };
}

const { cyan, magenta } = DEFAULT_PORTS;

export const CONNECTION_OPTIONS = {
  ...HOST_AND_KEY,
  'team-name': valueOption('NAME', TEXT, `as the refbox knows the team (default: ${DEFAULT_TEAM_NAME})`),
  'public-port': valueOption(
    'P',
    PORT,
    `where the refbox sends what is public (default: ${DEFAULT_PORTS.public.toTeam})`,
  ),
  'team-port': valueOption(
    'P',
    PORT,
    `where it sends to the team (default: ${cyan.toTeam}, or ${magenta.toTeam} for magenta)`,
  ),
  'send-port': valueOption(
    'P',
    PORT,
    `where the team sends to it (default: ${cyan.toRefbox}, or ${magenta.toRefbox} for magenta)`,
  ),
  'controller-port': valueOption(
    'P',
    PORT,
    `where it listens for its referee, by TCP (default: ${DEFAULT_CONTROLLER_PORT})`,
  ),
};

export function connectionSettings(
  options: CommandLine<typeof CONNECTION_OPTIONS>['options'],
  team: Team,
): ConnectionSettings & { controllerPort: number } {
  const usual = DEFAULT_PORTS[team];
  return {
    ...hostAndKey(options),
    teamName: options['team-name'] ?? DEFAULT_TEAM_NAME,
    controllerPort: options['controller-port'] ?? DEFAULT_CONTROLLER_PORT,
    ports: {
      ...DEFAULT_PORTS,
      public: { ...DEFAULT_PORTS.public, toTeam: options['public-port'] ?? DEFAULT_PORTS.public.toTeam },
      [team]: { toTeam: options['team-port'] ?? usual.toTeam, toRefbox: options['send-port'] ?? usual.toRefbox },
    },
  };
}
