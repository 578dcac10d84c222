/**
 * A game against a refbox on the network whose machines are mock-ups, with simulated robots. We play as a team does, over
 * UDP. As the referee, over TCP, we start the game, learn where the machines really are, and stand in for the slides'
 * sensors. The robots move real workpieces through a simulated copy of the game, which books the same events by itself.
 */
import type { Planner } from '../../execution/replanning/planner';
import { GameView } from '../game/game-view';
import { GAME_PHASES, STATES, type MessageOn, type RefboxMessage, type TeamMessage } from '../game/messages';
import { TEAMS, type Game, type Instruction, type MachineState } from '../game/vocabulary';
import type { WireMessage } from '../protocol/codec';
import { ControllerConnection } from '../protocol/controller';
import { refboxMessageFrom } from '../protocol/translation';
import { Connection, type ConnectionSettings } from '../team/connection';
import { Player } from '../team/player';
import type { PlayerSettings } from '../team/production';
import type { Skills } from '../team/skills';
import { Arena, TICK, type Conditions } from './arena';

export interface PracticeSettings {
  connection: ConnectionSettings;
  controllerPort: number;
  player: PlayerSettings;
  conditions: Conditions;
}

export interface PracticeSurroundings {
  /** In seconds. */
  now(): number;
  planner: Planner;
  say(text: string): void;
}

/** Seconds between the referee's commands. */
const COMMAND_PERIOD = 1;
/** Seconds for a payment to reach the refbox before the ring's instruction. A mock-up would count it twice otherwise. */
const PAYMENT_LEAD = 0.3;

const isWorking = (state?: MachineState): boolean =>
  state === 'PREPARED' || state === 'PROCESSING' || state === 'PROCESSED';

export class Practice {
  /** The simulated copy, once the field is known. */
  copy?: Arena;
  /** The refbox's own words, such as why a machine broke. */
  readonly attention: string[] = [];
  brokenMachines = 0;
  readonly player: Player;
  private readonly connection: Connection;
  private controller?: ControllerConnection;
  /** What the referee is told. */
  private readonly truth = TEAMS.map((teamColor) => new GameView({ teamColor }));
  private state?: MessageOn<'game_state'>;
  private nextCommand = -Infinity;
  private readonly lastInstructions = new Map<string, Instruction>();
  /** Those that the refbox has obeyed and the copy has yet to. */
  private readonly obeyed = new Map<string, Instruction>();
  private awardsSeen = 0;
  private heldBack: { until: number; tell(): void }[] = [];

  constructor(
    private readonly settings: PracticeSettings,
    private readonly surroundings: PracticeSurroundings,
  ) {
    const { now, planner, say } = surroundings;
    this.player = new Player(
      { ...settings.player, teamName: settings.connection.teamName },
      {
        planner,
        skills: { start: (...request) => this.startSkill(...request) },
        send: (message, team) => {
          this.copyMessage(message);
          this.connection.send(message, team);
        },
        onReplan: (replan) => this.copy?.replans.push(replan),
        onFailure: () => this.copy && this.copy.counts.failedActions++,
      },
    );
    this.connection = new Connection(settings.connection, {
      now,
      warn: say,
      onMessage: (message) => {
        if (this.copy || message.topic !== 'order_info') this.player.receive(message, now());
        return this.player.view.team;
      },
    });
  }

  /** The referee's connection has gone before the game was over. */
  get isCutOff(): boolean {
    return this.controller?.isOpen === false && !this.isOver;
  }

  get isOver(): boolean {
    return this.copy !== undefined && this.state?.phase === GAME_PHASES.postGame;
  }

  /** As the refbox has them. */
  get points(): number {
    return this.state?.[`points_${this.settings.conditions.team}`] ?? 0;
  }

  /** Throws an `InputError` if there is no refbox, or a port cannot be had. */
  async connect(): Promise<void> {
    const { connection, controllerPort } = this.settings;
    this.controller = await ControllerConnection.open(connection.host, controllerPort, (each) =>
      this.hearAsReferee(each),
    );
    await this.connection.listen();
  }

  poll(): void {
    const now = this.surroundings.now();
    if (now >= this.nextCommand) this.startGame(now);
    const { view } = this.player;
    if (this.copy && view.isRunning && view.clock.isKnown(now)) this.moveCopy(this.copy, view.clock.gameTimeAt(now));
    for (const { until, tell } of this.heldBack) if (until <= now) tell();
    this.heldBack = this.heldBack.filter(({ until }) => until > now);
    this.player.poll(now);
  }

  /** Gives the counts of datagrams. */
  async close(): Promise<string> {
    this.player.stop();
    this.controller?.close();
    await this.connection.close();
    return this.connection.summary();
  }

  private startGame(now: number): void {
    const { state, controller, settings } = this;
    const { team } = settings.conditions;
    const { teamName } = settings.connection;
    if (!state || !controller || state.phase >= GAME_PHASES.production) return;
    this.nextCommand = now + COMMAND_PERIOD;
    if (state[`team_${team}`] !== teamName)
      controller.send({ type: 'SetTeamName', fields: { team_name: teamName, team_color: TEAMS.indexOf(team) } });
    else if (state.state !== STATES.running)
      controller.send({ type: 'SetGameState', fields: { state: STATES.running } });
    else if (this.isFieldKnown) controller.send({ type: 'SetGamePhase', fields: { phase: GAME_PHASES.production } });
  }

  private get isFieldKnown(): boolean {
    const own = this.truth[TEAMS.indexOf(this.settings.conditions.team)];
    return own.machines.length > 0 && own.unplaced.length === 0;
  }

  private hearAsReferee(wire: WireMessage): void {
    if (wire.type === 'AttentionMessage') this.attention.push(String(wire.fields.text));
    const received = refboxMessageFrom(wire);
    if (received?.topic === 'game_state') this.state = received.message;
    if (received?.topic === 'game_state' || received?.topic === 'machine_info') this.followMachines(received);
    if (this.copy || !this.isFieldKnown || this.state?.phase !== GAME_PHASES.production) return;
    const { player, conditions } = this.settings;
    const machines = this.truth.flatMap((view) => view.machines);
    const game: Game = {
      productionSeconds: player.productionSeconds,
      field: this.truth[0].field,
      ringCosts: {},
      machines,
      orders: [],
    };
    this.copy = new Arena(game, player, { ...conditions, machineNoise: 0, downTimes: false });
    this.surroundings.say('the game has begun');
  }

  private followMachines(received: RefboxMessage): void {
    const [view] = this.truth;
    const before = new Map(view.states);
    for (const each of this.truth) each.read(received, this.surroundings.now());
    for (const [name, station] of this.copy?.refbox.stations ?? []) {
      const [was, is] = [before.get(name)?.state, view.states.get(name)?.state];
      if (is === was) continue;
      station.goDown(is === 'DOWN' ? Infinity : 0);
      if (is === 'BROKEN') {
        this.brokenMachines++;
        station.break('the refbox says so');
      }
      const instruction = this.lastInstructions.get(name);
      if (instruction && isWorking(is) && !isWorking(was)) {
        this.obeyed.set(name, instruction);
        this.lastInstructions.delete(name);
      }
    }
  }

  private copyMessage(message: TeamMessage): void {
    if (message.kind !== 'instruction') return this.copy?.refbox.hear(message);
    // A repeat may cross the news that the machine has obeyed.
    if (!isWorking(this.truth[0].states.get(message.machine)?.state))
      this.lastInstructions.set(message.machine, message.instruction);
  }

  private moveCopy(copy: Arena, gameTime: number): void {
    const { refbox } = copy;
    const { view } = this.player;
    Object.assign(refbox.ringCosts, view.ringCosts);
    for (const order of view.orders.values())
      if (!refbox.game.orders.some(({ id }) => id === order.id))
        refbox.game.orders.push({ ...order, announcedAt: refbox.time });
    while (refbox.time + TICK <= gameTime && !refbox.isOver) {
      for (const [name, instruction] of this.obeyed)
        if (refbox.stations.get(name)!.instruct(instruction)) this.obeyed.delete(name);
      for (const sighting of copy.tick().sightings) this.player.sight(sighting);
    }
    for (const { for: kind, machine, points, order, time } of refbox.awards.slice(this.awardsSeen)) {
      if (kind === 'payment' && points > 0)
        this.controller?.send({ type: 'MachineAddBase', fields: { machine: machine!.toUpperCase() } });
      if (kind === 'delivery')
        this.surroundings.say(`order ${order} delivered at ${time.toFixed(0)} s for ${points} points`);
    }
    this.awardsSeen = refbox.awards.length;
    for (const robot of copy.team.robots) this.player.setStatus(robot, { pose: copy.robots.poseOf(robot) });
  }

  private readonly startSkill: Skills['start'] = (robot, skill, seconds, done) =>
    this.copy!.robots.start(robot, skill, seconds, (outcome) => {
      const lead = skill.name === 'put' && skill.slot === 'slide' ? PAYMENT_LEAD : 0;
      this.heldBack.push({ until: this.surroundings.now() + lead, tell: () => done(outcome) });
    });
}
