/**
 * A whole game in one process, with every message going through the real protocol. Waiting is skipped, but the time that
 * planning really takes passes on the game clock.
 */
import type { Command, ExecutionEvent } from '../../execution/api/interfaces';
import { InlinePlanner } from '../../execution/replanning/inline-planner';
import type { Planner } from '../../execution/replanning/planner';
import { DEFAULT_TEAM_NAME } from '../game/settings';
import type { Game } from '../game/vocabulary';
import { Peer, type Datagram } from '../protocol/peer';
import { DEFAULT_PLAYER, Player } from '../team/player';
import type { PlayerSettings, Replan } from '../team/production';
import { Arena, DEFAULT_CONDITIONS, type Conditions } from './arena';
import { RefboxPeer } from './refbox-peer';

export interface MatchSettings {
  conditions?: Partial<Conditions>;
  player?: Partial<PlayerSettings>;
  /** Makes a game repeatable: planning takes a second for so many expansions, and choosing the agenda no time. */
  expansionsPerSecond?: number;
  /** For a baseline: wait this long for each plan, and hope that it has come by then. */
  fixedPlanningTime?: number;
  /** Told of each problem that has gone to the planner. */
  onCall?: (problem: string, replan: Replan) => void;
}

const CREDENTIALS = { teamName: DEFAULT_TEAM_NAME, key: 'simulation' };
/** Wall-clock seconds, which a repeatable game must never reach. */
const NO_TIME_LIMIT = 1e6;

export class Match extends Arena {
  readonly player: Player;
  readonly commands: Command[] = [];
  /** Whether a datagram gets through, either way. */
  isHeard: (datagram: Datagram, from: 'team' | 'refbox') => boolean = () => true;
  private readonly teamPeer = new Peer(CREDENTIALS);
  private readonly refboxPeer: RefboxPeer;
  /** On the wall clock. A search is charged for the choosing of its agenda too. */
  private pollBegan = 0;

  constructor(
    game: Game,
    private readonly settings: MatchSettings = {},
  ) {
    const { productionSeconds } = game;
    const player = { ...DEFAULT_PLAYER, productionSeconds, teamName: CREDENTIALS.teamName, ...settings.player };
    super(game, player, { ...DEFAULT_CONDITIONS, ...settings.conditions });
    this.refboxPeer = new RefboxPeer(this.conditions, CREDENTIALS.key);
    this.player = new Player(settings.expansionsPerSecond ? { ...player, timeLimit: NO_TIME_LIMIT } : player, {
      skills: this.robots,
      planner: this.planner(player.timeLimit),
      send: (message, team) => {
        const datagram = this.teamPeer.write(message, team);
        const heard = this.isHeard(datagram, 'team') && this.refboxPeer.read(datagram, this.now);
        if (heard) this.refbox.hear(heard);
      },
      onReplan: (replan, problem) => {
        this.replans.push(replan);
        settings.onCall?.(problem, replan);
      },
      onEvent: (event) => this.note(event),
      onFailure: () => this.counts.failedActions++,
    });
  }

  /** Until that clock time, or the end of the game. */
  play(until = Infinity): this {
    const { player } = this;
    while (this.now < until && !this.refbox.isOver) {
      const { messages, sightings } = this.tick();
      for (const datagram of this.refboxPeer.write(messages)) {
        const message = this.isHeard(datagram, 'refbox') && this.teamPeer.read(datagram, this.now);
        if (message) player.receive(message, this.now);
      }
      for (const sighting of sightings) player.sight(sighting);
      this.pollBegan = performance.now();
      player.poll(this.now);
    }
    return this;
  }

  private planner(thinkingLimit: number): Planner {
    const { expansionsPerSecond, fixedPlanningTime: allowed } = this.settings;
    const planner = new InlinePlanner({
      expansionsPerSecond,
      thinkingLimit: expansionsPerSecond && 10 * thinkingLimit,
    });
    return {
      search: (query, clock, reply) => {
        const began = clock.now();
        const choosing = expansionsPerSecond ? 0 : (performance.now() - this.pollBegan) / 1000;
        let cancel = planner.search(query, clock, (answer) => {
          const ready = clock.now() + choosing;
          if (ready > began + (allowed ?? Infinity)) this.counts.staleSchedules++;
          cancel = clock.at(Math.max(ready, began + (allowed ?? 0)), () => reply(answer));
        });
        return () => cancel();
      },
    };
  }

  private note(event: ExecutionEvent): void {
    if (event.kind === 'dispatched') this.commands.push(event.command);
    if (event.kind === 'schedule' && event.schedule.steps.some(({ start }) => start < event.time - 1e-6))
      this.counts.staleSchedules++;
  }
}
