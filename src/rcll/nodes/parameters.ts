/** The parameters that the nodes share, so that one file describes the team to all. */
import { parameter, type ParameterValues } from '../../ros/parameters';
import { DEFAULT_EFFORT, DEFAULT_STRATEGY, type StrategySettings } from '../agenda/strategy';
import { DEFAULT_TEAM, DEFAULT_TEAM_NAME, MOST_ROBOTS, robotNames, type TeamSettings } from '../game/settings';
import { CAP_COLORS, TEAMS } from '../game/vocabulary';
import { DEFAULT_PORTS, LOOPBACK } from '../protocol/udp';
import { KEY_VARIABLE, type ConnectionSettings } from '../team/connection';

export const TEAM_PARAMETERS = {
  team_color: parameter.choice('auto', ['auto', ...TEAMS], 'auto: by team_name, or else by the names of the machines.'),
  team_name: parameter.string('', 'As the refbox knows the team.'),
  robots: parameter.integer(
    MOST_ROBOTS,
    [1, MOST_ROBOTS],
    'They are called r1, r2 and r3, and start in zones 51, 61 and 71.',
  ),
  speed: parameter.double(DEFAULT_TEAM.speed, [0.01, 10], 'Metres a second, averaged over a drive.'),
  grip_time: parameter.double(
    DEFAULT_TEAM.gripTime,
    [0.1, 600],
    'Seconds to line up, get or put a piece, and back off.',
  ),
  shelf_time: parameter.double(DEFAULT_TEAM.shelfTime, [0.1, 600], 'Seconds to get a cap carrier from a shelf.'),
  sight_range: parameter.double(DEFAULT_TEAM.sightRange, [1, 20], 'Metres at which a robot can tell a machine.'),
  cs1_cap_color: parameter.choice(DEFAULT_TEAM.capColors[0], CAP_COLORS, 'The caps on the shelf of CS1.'),
  cs2_cap_color: parameter.choice(DEFAULT_TEAM.capColors[1], CAP_COLORS, 'The caps on the shelf of CS2.'),
};

export function teamFrom(values: ParameterValues<typeof TEAM_PARAMETERS>): TeamSettings {
  return {
    robots: robotNames(values.robots),
    speed: values.speed,
    gripTime: values.grip_time,
    shelfTime: values.shelf_time,
    sightRange: values.sight_range,
    capColors: [values.cs1_cap_color, values.cs2_cap_color],
  };
}

export const STRATEGY_PARAMETERS = {
  production_seconds: parameter.double(
    DEFAULT_STRATEGY.productionSeconds,
    [1, 7200],
    'The length of the production phase.',
  ),
  horizon: parameter.double(DEFAULT_STRATEGY.horizon, [60, 1200], 'Game seconds of work in one schedule.'),
  tolerance: parameter.double(
    DEFAULT_STRATEGY.tolerance,
    [1, 120],
    'Game seconds that an action may be late without a replan.',
  ),
  time_limit: parameter.double(DEFAULT_EFFORT.timeLimit, [0.1, 60], 'Wall-clock seconds for each call of the planner.'),
  improve_for: parameter.double(
    DEFAULT_EFFORT.improveFor,
    [0.01, 60],
    'Wall-clock seconds for improving its first plan.',
  ),
};

export function strategyFrom(
  values: ParameterValues<typeof TEAM_PARAMETERS & typeof STRATEGY_PARAMETERS>,
): StrategySettings {
  return {
    ...teamFrom(values),
    teamColor: values.team_color === 'auto' ? undefined : values.team_color,
    teamName: values.team_name,
    productionSeconds: values.production_seconds,
    horizon: values.horizon,
    tolerance: values.tolerance,
  };
}

const port = (fallback: number, description: string) => parameter.integer(fallback, [1, 65535], description);

export const CONNECTION_PARAMETERS = {
  refbox_host: parameter.string(LOOPBACK, "The refbox's address, or the venue's broadcast address."),
  key: parameter.secret(`The team's pass phrase. Empty: that in ${KEY_VARIABLE}, or else none.`),
  public_port: port(DEFAULT_PORTS.public.toTeam, 'Where the refbox sends what is public.'),
  cyan_port: port(DEFAULT_PORTS.cyan.toTeam, 'Where it sends to cyan.'),
  cyan_send_port: port(DEFAULT_PORTS.cyan.toRefbox, 'Where cyan sends to it.'),
  magenta_port: port(DEFAULT_PORTS.magenta.toTeam, 'Where it sends to magenta.'),
  magenta_send_port: port(DEFAULT_PORTS.magenta.toRefbox, 'Where magenta sends to it.'),
};

export function connectionFrom(
  values: ParameterValues<typeof TEAM_PARAMETERS & typeof CONNECTION_PARAMETERS>,
): ConnectionSettings {
  return {
    host: values.refbox_host,
    teamName: values.team_name || DEFAULT_TEAM_NAME,
    key: values.key || process.env[KEY_VARIABLE],
    ports: {
      public: { ...DEFAULT_PORTS.public, toTeam: values.public_port },
      cyan: { toTeam: values.cyan_port, toRefbox: values.cyan_send_port },
      magenta: { toTeam: values.magenta_port, toRefbox: values.magenta_send_port },
    },
  };
}
