/** What the simulated refbox says, and when: as rarely and as sparsely as the real one. */
import { GAME_PHASES, ROBOT_STATES, STATES, type RefboxMessage } from '../game/messages';
import { DEFAULT_TEAM_NAME } from '../game/settings';
import { BASE_COLORS, CAP_COLORS, RING_COLORS, TEAMS, type Team } from '../game/vocabulary';
import { deliveriesOf, pointsOf, type Award, type Refbox } from './refbox';

export interface TeamNames {
  own?: string;
  opponent?: string;
}

export class Broadcaster {
  /** Production has yet to begin. */
  isSettingUp = false;
  /** Counts pauses too, since messages go on. */
  private elapsed = 0;
  private secondsAnnounced = 0;
  private machinesAnnounced = '';

  constructor(
    private readonly refbox: Refbox,
    private readonly names: TeamNames = {},
  ) {}

  /** Gives the messages that are due after so many more seconds. */
  advance(seconds: number): RefboxMessage[] {
    const { refbox } = this;
    this.elapsed += seconds;
    const isDue = this.elapsed >= this.secondsAnnounced;
    const isFull = isDue && this.secondsAnnounced++ % 2 === 0;
    const state = isDue ? [this.gameState()] : [];
    if (refbox.isOver || this.isSettingUp) return state;
    const machines = `${refbox.stateChanges.length} ${[...refbox.stations.keys()].map((name) => refbox.isRevealed(name))}`;
    const hasChanged = machines !== this.machinesAnnounced;
    this.machinesAnnounced = machines;
    if (!isFull) return hasChanged ? [...state, this.machineInfo()] : state;
    const robots = refbox.robotsHeard.size > 0 ? [this.robotInfo()] : [];
    return [...state, this.ringInfo(), this.machineInfo(), this.orderInfo(), ...robots];
  }

  /** The referee is told of both teams' machines, and of every zone. */
  machineInfo(audience: 'team' | 'referee' = 'team'): RefboxMessage {
    const { refbox } = this;
    const shown = refbox.game.machines.filter(({ name }) => audience === 'referee' || refbox.stations.has(name));
    const machines = shown.map(({ name, type, zone, rotation, ringColors }) => ({
      name: name.toUpperCase(),
      type,
      state: refbox.stations.get(name)?.state ?? 'IDLE',
      ...(audience === 'referee' || refbox.isRevealed(name)
        ? { zone, rotation: Math.round(rotation) }
        : { zone: 0, rotation: 0 }),
      rs_ring_colors: ringColors.map((color) => RING_COLORS.indexOf(color) + 1),
    }));
    return { topic: 'machine_info', message: { machines } };
  }

  private awardsOf(team: Team): Award[] {
    return team === this.refbox.conditions.team ? this.refbox.awards : this.refbox.opponentAwards;
  }

  private gameState(): RefboxMessage {
    const { time, isRunning, isOver, game, conditions } = this.refbox;
    const { own = DEFAULT_TEAM_NAME, opponent = '' } = this.names;
    const nanoseconds = Math.round(time * 1e9);
    const message = {
      game_time: { sec: Math.floor(nanoseconds / 1e9), nsec: nanoseconds % 1e9 },
      state: isRunning ? STATES.running : STATES.paused,
      phase: isOver ? GAME_PHASES.postGame : this.isSettingUp ? GAME_PHASES.setup : GAME_PHASES.production,
      points_cyan: Math.max(pointsOf(this.awardsOf('cyan')), 0),
      team_cyan: conditions.team === 'cyan' ? own : opponent,
      points_magenta: Math.max(pointsOf(this.awardsOf('magenta')), 0),
      team_magenta: conditions.team === 'magenta' ? own : opponent,
      field_height: game.field.height,
      field_width: game.field.halfWidth,
      field_mirrored: game.field.mirrored,
    };
    return { topic: 'game_state', message };
  }

  private orderInfo(): RefboxMessage {
    const orders = this.refbox.announcedOrders.map(
      ({ id, base, rings, cap, quantity, opens, closes, competitive }) => ({
        id,
        complexity: rings.length,
        base_color: BASE_COLORS.indexOf(base) + 1,
        ring_colors: rings.map((color) => RING_COLORS.indexOf(color) + 1),
        cap_color: CAP_COLORS.indexOf(cap) + 1,
        quantity_requested: quantity,
        quantity_delivered_cyan: deliveriesOf(this.awardsOf('cyan'), id),
        quantity_delivered_magenta: deliveriesOf(this.awardsOf('magenta'), id),
        delivery_period_begin: Math.ceil(opens),
        delivery_period_end: Math.floor(closes),
        ...(competitive && { competitive }),
      }),
    );
    return { topic: 'order_info', message: { orders } };
  }

  private ringInfo(): RefboxMessage {
    const rings = RING_COLORS.flatMap((color, index) => {
      const cost = this.refbox.ringCosts[color];
      return cost === undefined ? [] : { ring_color: index + 1, raw_material: cost };
    });
    return { topic: 'ring_info', message: { rings } };
  }

  private robotInfo(): RefboxMessage {
    const { robotsHeard, robotsOut, conditions } = this.refbox;
    const robots = [...robotsHeard].map((number) => ({
      team_color: TEAMS.indexOf(conditions.team),
      number,
      state: robotsOut.has(number) ? ROBOT_STATES.maintenance : ROBOT_STATES.active,
    }));
    return { topic: 'robot_info', message: { robots } };
  }
}
