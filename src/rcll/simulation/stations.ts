/** The machines of the simulated refbox, written from the rules. They know real workpieces, and nothing of PDDL. */
import type {
  BaseColor,
  CapColor,
  Instruction,
  Machine,
  MachineState,
  RingColor,
  RingCosts,
  Side,
} from '../game/vocabulary';

export interface Workpiece {
  /** A cap carrier is clear. */
  base: BaseColor | 'clear';
  rings: RingColor[];
  cap?: CapColor;
}

/** What a machine needs of the game around it. */
export interface Referee {
  time: number;
  ringCosts: RingCosts;
  /** Mock-ups sense nothing: they take each piece and payment for granted, and a pickup after a while. */
  hasMockUps: boolean;
  /** How long a job of this nominal length takes this time. */
  vary(seconds: number): number;
  /** When its window opens. Undefined if there is no such order. */
  openingOf(order: number): number | undefined;
  capBuffered(machine: string): void;
  basePaid(machine: string): void;
  /** A mock-up gives no workpiece. */
  delivered(workpiece: Workpiece | undefined, order: number, time: number): void;
  broke(machine: string, cause: string, unused: { bases: number; caps: number }): void;
}

const SECONDS = { BS: 3.8, CS: 21.7, RS: 21.5, DS: 4.2, waitIdle: 5, broken: 30, timeOut: 20, assumedPickup: 15 };
const SLIDE_SIZE = 3;

export class Station {
  /** Jobs finished, so that a watcher can tell that its own has. */
  jobsDone = 0;
  private phase: Exclude<MachineState, 'DOWN' | 'PROCESSED'> = 'IDLE';
  private remaining = Infinity;
  private downFor = 0;
  private job?: Instruction;
  private onInput?: Workpiece;
  private ready?: { workpiece: Workpiece; side: Side };
  private unconfirmed?: Parameters<Referee['delivered']>;
  private cap?: CapColor;
  private slide = 0;
  private readonly robotAt: Partial<Record<Side, string>> = {};

  constructor(
    readonly machine: Machine,
    private readonly shelfColor: CapColor,
    private readonly referee: Referee,
  ) {}

  get state(): MachineState {
    return this.downFor > 0 && this.phase !== 'BROKEN' ? 'DOWN' : this.phase;
  }

  goDown(seconds: number): void {
    this.downFor = seconds;
  }

  break(cause: string): void {
    if (this.phase === 'BROKEN') return;
    const unused = { bases: this.slide, caps: this.cap ? 1 : 0 };
    this.job = this.onInput = this.ready = this.cap = undefined;
    this.slide = 0;
    this.enter('BROKEN', SECONDS.broken);
    this.referee.broke(this.machine.name, cause, unused);
  }

  advance(seconds: number): void {
    const wasDown = this.state === 'DOWN';
    this.downFor -= seconds;
    if (wasDown) return;
    this.remaining -= seconds;
    if (this.phase === 'PREPARED' && this.startIfReady(this.job!)) return;
    if (this.remaining > 1e-9) return;
    if (this.phase === 'PREPARED') this.break(`over ${SECONDS.timeOut} s of waiting for a piece or a window`);
    else if (this.phase === 'PROCESSING') this.finish(this.job!);
    else if (this.phase === 'READY-AT-OUTPUT') this.take(this.ready!.side);
    else this.becomeIdle();
  }

  /** False if another robot is there. */
  occupy(side: Side, robot: string): boolean {
    return (this.robotAt[side] ??= robot) === robot;
  }

  leave(side: Side): void {
    this.robotAt[side] = undefined;
  }

  take(side: Side): Workpiece | undefined {
    if (this.ready?.side !== side) return undefined;
    const { workpiece } = this.ready;
    this.ready = undefined;
    this.enter('WAIT-IDLE', SECONDS.waitIdle);
    return workpiece;
  }

  takeFromShelf(): Workpiece | undefined {
    if (this.machine.type !== 'CS') return undefined;
    return { base: 'clear', rings: [], cap: this.shelfColor };
  }

  /** What is put on a broken machine is cleared away with the rest. */
  put(workpiece: Workpiece): void {
    if (this.phase === 'BROKEN') return;
    if (this.onInput) this.break('a second piece on the input');
    else this.onInput = workpiece;
  }

  pay(): void {
    if (this.phase === 'BROKEN') return;
    if (this.machine.type !== 'RS') return this.break('a payment without a slide');
    if (this.slide === SLIDE_SIZE) return this.break('a fourth base in the slide');
    this.slide++;
    this.referee.basePaid(this.machine.name);
  }

  /** False if it is not idle, and so ignores the instruction. */
  instruct(job: Instruction): boolean {
    if (this.state !== 'IDLE') return false;
    const cost = job.type === 'RS' ? (this.referee.ringCosts[job.color] ?? 0) : 0;
    while (this.referee.hasMockUps && this.machine.type === 'RS' && this.slide < cost) this.pay();
    const fault = this.faultIn(job, cost);
    if (fault) this.break(fault);
    else {
      this.job = job;
      this.enter('PREPARED', SECONDS.timeOut);
      this.startIfReady(job);
    }
    return true;
  }

  private enter(phase: Station['phase'], seconds: number): void {
    [this.phase, this.remaining] = [phase, seconds];
  }

  private faultIn(job: Instruction, cost: number): string | undefined {
    if (job.type !== this.machine.type) return `an instruction for a ${job.type}`;
    if (job.type === 'BS') return undefined;
    if (job.type === 'DS')
      return job.order === 0 || this.referee.openingOf(job.order) !== undefined ? undefined : 'an unknown order';
    if (job.type === 'RS') {
      if (!this.machine.ringColors.includes(job.color)) return 'a ring color that it does not have';
      return this.slide >= cost ? undefined : 'a missing payment';
    }
    if (job.operation === 'mount') return this.cap ? undefined : 'mounting with no cap';
    return this.cap ? 'buffering a second cap' : undefined;
  }

  private startIfReady(job: Instruction): boolean {
    const { referee } = this;
    if (job.type !== 'BS' && !this.onInput && !referee.hasMockUps) return false;
    if (job.type === 'DS' && referee.time < (referee.openingOf(job.order) ?? 0)) return false;
    if (job.type === 'RS') this.slide -= referee.ringCosts[job.color] ?? 0;
    this.enter('PROCESSING', referee.vary(SECONDS[job.type]));
    if (job.type === 'CS' && job.operation === 'retrieve' && this.onInput && !this.onInput.cap)
      this.break('a carrier with no cap');
    return true;
  }

  private finish(job: Instruction): void {
    const { referee, onInput } = this;
    this.job = this.onInput = undefined;
    this.jobsDone++;
    if (job.type === 'DS') {
      if (job.order !== 0) this.unconfirmed = [onInput, job.order, referee.time];
      return this.enter('WAIT-IDLE', SECONDS.waitIdle);
    }
    const workpiece: Workpiece =
      job.type === 'BS'
        ? { base: job.color, rings: [] }
        : (onInput ?? { base: 'clear', rings: [], cap: this.shelfColor });
    if (job.type === 'RS') workpiece.rings.push(job.color);
    if (job.type === 'CS') {
      [workpiece.cap, this.cap] = job.operation === 'mount' ? [this.cap, undefined] : [undefined, workpiece.cap];
      if (this.cap) referee.capBuffered(this.machine.name);
    }
    this.ready = { workpiece, side: job.type === 'BS' ? job.side : 'output' };
    this.enter('READY-AT-OUTPUT', referee.hasMockUps ? SECONDS.assumedPickup : Infinity);
  }

  /** A delivery is timed when it is processed, but booked only now. */
  private becomeIdle(): void {
    this.enter('IDLE', Infinity);
    if (this.unconfirmed) this.referee.delivered(...this.unconfirmed);
    this.unconfirmed = undefined;
  }
}
