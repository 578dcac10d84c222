/**
 * Runs through a list of tasks and prices the outcome. Whatever a task needs is done just before it: a cap is
 * buffered, a ring paid for, a piece in the way moved on. A task that cannot be done is passed over. So every list
 * gives an order of work that is free of deadlock, and the search can change lists freely.
 */
import { SETTLE_TIME, SLIDE_CAPACITY } from '../model/factory';
import { Item, ShopRobot, type Place, type Shop, type ShopStation } from './shop';
import type { ShopTask, Tasks } from './tasks';
import { deliveryWorth, PRICES, supplyWorth } from './worth';

/** Told of each event while the item is still at the stage that it had before. */
export interface Observer {
  transported(task: ShopTask, item: Item, from: Place, to: ShopStation, takenAt: number, placedAt: number): void;
  worked(item: Item, station: ShopStation, endsAt: number): void;
}

/** Transports that wait for one another. New bases and carriers could make the chain endless. */
const DEEPEST = 8;

export class Rehearsal {
  /** The tasks that the last run really did, in order. */
  done: ShopTask[] = [];
  private worth = 0;
  private depth = 0;
  private observer: Observer | undefined = undefined;

  constructor(
    readonly shop: Shop,
    readonly tasks: Tasks,
    private readonly gameEnd: number,
    private readonly discount: number,
  ) {}

  run(list: ShopTask[], observer?: Observer): number {
    const { shop } = this;
    shop.reset();
    [this.done, this.worth, this.observer] = [[], 0, observer];
    for (const station of shop.stations) this.work(station);
    for (const task of list) this.perform(task);
    for (const robot of shop.robots) if (robot.held) this.charge(PRICES.robotHolding, robot.freeAt, this.gameEnd);
    for (const station of shop.stations) if (station.onOutput) this.chargeBlocking(station, this.gameEnd);
    return this.worth;
  }

  private charge(price: number, from: number, until: number): void {
    if (until > from && from < this.gameEnd) this.worth -= price * (Math.min(until, this.gameEnd) - from);
  }

  private chargeBlocking(station: ShopStation, until: number): void {
    const price = station.machine.type === 'RS' ? PRICES.ringStationBlocked : PRICES.capStationBlocked;
    this.charge(price, station.outputAt, until);
  }

  private perform(task: ShopTask): boolean {
    if (task.kind === 'product') return this.advance(task.item);
    if (task.kind === 'carrier') return this.bufferCap(task.station);
    const { from, to } = task;
    if (to.paid >= SLIDE_CAPACITY) return false;
    if (from instanceof ShopRobot) return from.held?.kind === 'scrap' && this.transport(task, from.held, to);
    if (from.machine.type === 'CS' && !from.onOutput) this.bufferCap(from);
    if (from.onInput?.kind === 'carrier' && from.onOutput?.kind !== 'scrap') this.clearInput(from);
    if (from.onOutput?.kind === 'scrap') return this.transport(task, from.onOutput, to);
    const isPurchase = from === this.shop.baseStation && to.machine.type === 'RS';
    return isPurchase && this.transport(task, new Item('scrap', undefined, undefined), to);
  }

  private advance(item: Item): boolean {
    if (item.where === 'gone' || item.isMoving) return false;
    if (item.where === 'input') {
      item.isMoving = true;
      const isThrough = this.clearInput(item.station!);
      item.isMoving = false;
      if (!isThrough) return false;
    }
    return this.transport(this.tasks.of(item), item, item.lot!.route[item.stage]);
  }

  private bufferCap(station: ShopStation): boolean {
    if (station.onInput ? station.onInput.kind === 'carrier' : station.hasCap) return false;
    const holder = this.shop.robots.find(({ held }) => held?.kind === 'carrier' && held.station === station);
    const item = holder?.held ?? new Item('carrier', undefined, undefined);
    item.station = station;
    return this.transport(this.tasks.of(station), item, station);
  }

  /** Sends a piece on its way, so that the robot or the output that has it is free. */
  private moveOn(item: Item, from: ShopStation | ShopRobot): boolean {
    if (item.kind === 'product') return this.advance(item);
    if (item.kind === 'carrier') return item.station !== undefined && this.bufferCap(item.station);
    const to = this.scrapyardFrom(item.side!);
    const task = to && this.tasks.scrap(from, to);
    return task !== undefined && this.transport(task, item, to!);
  }

  /** The nearest slide that is short of bases, or else one with room, or else the delivery station. */
  private scrapyardFrom(place: Place): ShopStation | undefined {
    let [best, bestCost] = [this.shop.deliveryStation, Infinity];
    for (const station of this.shop.ringStations) {
      const cost = place.drive[station.input.index] + (station.owed > station.paid ? 0 : 1000);
      if (station.paid < SLIDE_CAPACITY && cost < bestCost) [best, bestCost] = [station, cost];
    }
    return best;
  }

  private payForRing(station: ShopStation): boolean {
    const item = station.onInput;
    while (item?.lot && station.onInput === item && station.paid < item.lot.costs[item.stage]) {
      const hasScrap = ({ onOutput }: ShopStation): boolean => onOutput?.kind === 'scrap' && !onOutput.isMoving;
      const from = this.shop.capStations.find(hasScrap) ?? this.shop.baseStation!;
      if (!this.perform(this.tasks.scrap(from, station)!)) return false;
    }
    return true;
  }

  private clearOutput(station: ShopStation): boolean {
    return !station.onOutput || this.moveOn(station.onOutput, station);
  }

  private clearInput(station: ShopStation): boolean {
    const item = station.onInput;
    if (!item) return true;
    if (this.payForRing(station) && station.onInput === item) this.clearOutput(station);
    return station.onInput !== item;
  }

  /** Does one thing that has to come before the transport. False if it is stuck, undefined if nothing is left. */
  private removeObstacle(item: Item, to: ShopStation): boolean | undefined {
    const { robots, baseStation } = this.shop;
    const isPayment = item.kind === 'scrap' && to.machine.type === 'RS';
    if (isPayment && to.paid >= SLIDE_CAPACITY) return false;
    if (!isPayment && to.onInput) {
      if (to.onOutput !== item) return this.clearInput(to);
      // Taking the item lets the other piece through, once that is paid for.
      if (to.paid < (to.onInput.lot?.costs[to.onInput.stage] ?? 0)) return this.payForRing(to);
    }
    if (to.machine.type === 'CS' && to.hasCap === (item.kind === 'carrier')) return !to.hasCap && this.bufferCap(to);
    if (item.where === 'stock' && item.kind !== 'carrier' && baseStation!.onOutput)
      return this.clearOutput(baseStation!);
    if (item.where === 'held' || robots.some(({ held }) => !held)) return undefined;
    return robots.some((robot) => robot.held !== undefined && this.moveOn(robot.held, robot));
  }

  private transport(task: ShopTask, item: Item, to: ShopStation): boolean {
    if (item.isMoving || this.depth >= DEEPEST) return false;
    this.depth++;
    item.isMoving = true;
    let progress: boolean | undefined = true;
    while (progress) progress = this.removeObstacle(item, to);
    item.isMoving = false;
    this.depth--;
    if (progress === false) return false;

    const robot = item.where === 'held' ? this.shop.robots.find(({ held }) => held === item)! : this.fetch(item, to);
    const { place: from, freeAt: takenAt } = robot;
    const isPayment = item.kind === 'scrap' && to.machine.type === 'RS';
    const arrival = takenAt + from.drive[to.input.index];
    const start = Math.max(arrival, to.input.vacantAt, to.upAt, isPayment ? to.slideAt : to.inputAt);
    const end = start + this.shop.gripTime;
    this.charge(PRICES.robotHolding, arrival, start);
    this.worth -= PRICES.robotWorking * (arrival - takenAt + this.shop.gripTime);
    robot.place = to.input;
    robot.freeAt = to.input.vacantAt = end;
    robot.held = undefined;
    this.done.push(task);
    this.observer?.transported(task, item, from, to, takenAt, end);
    if (isPayment) {
      item.where = 'gone';
      to.paid++;
      to.slideAt = end;
      this.worth += supplyWorth(end, this.gameEnd, this.discount);
    } else {
      item.where = 'input';
      item.station = to;
      to.onInput = item;
      to.inputAt = end;
      if (item.lot) this.worth -= PRICES.stepDelay * end;
    }
    this.work(to);
    return true;
  }

  private dispense(item: Item, to: ShopStation): void {
    const station = this.shop.baseStation!;
    const isInputNearer = station.input.drive[to.input.index] < station.output.drive[to.input.index];
    item.station = station;
    item.side = isInputNearer ? station.input : station.output;
    station.outputAt = Math.max(station.outputAt, station.upAt) + station.workTime;
  }

  /** Gives the robot, which now holds the item. */
  private fetch(item: Item, to: ShopStation): ShopRobot {
    const isCarrier = item.kind === 'carrier';
    if (item.where === 'stock' && !isCarrier) this.dispense(item, to);
    const station = item.station!;
    const side = isCarrier ? station.input : item.side!;
    const ready = Math.max(side.vacantAt, isCarrier ? 0 : station.outputAt);
    const robot = this.robotFor(side, ready);
    const drive = robot.place.drive[side.index];
    const start = Math.max(robot.freeAt + drive, ready);
    const gripTime = isCarrier ? this.shop.shelfTime : this.shop.gripTime;
    this.worth -= PRICES.robotWorking * (drive + gripTime);
    robot.place = side;
    robot.freeAt = side.vacantAt = start + gripTime;
    if (isCarrier) return robot;
    if (item.where === 'output') this.chargeBlocking(station, start);
    station.onOutput = undefined;
    station.outputAt = robot.freeAt + SETTLE_TIME;
    this.work(station);
    return robot;
  }

  /** The one that can grip first. Of several that would wait, the one that wastes least. */
  private robotFor(side: Place, ready: number): ShopRobot {
    let best = this.shop.robots[0];
    let bestCost = Infinity;
    for (const robot of this.shop.robots) {
      const start = Math.max(robot.freeAt + robot.place.drive[side.index], ready);
      const cost = start + 0.3 * (start - robot.freeAt);
      if (robot.held || cost >= bestCost) continue;
      best = robot;
      bestCost = cost;
    }
    return best;
  }

  /** A machine starts on its piece as soon as it can. */
  private work(station: ShopStation): void {
    const item = station.onInput;
    if (!item || station.onOutput) return;
    const cost = item.lot?.costs[item.stage] ?? 0;
    if (station.paid < cost) return;
    const ready = Math.max(station.inputAt, station.outputAt, station.upAt, cost > 0 ? station.slideAt : 0);
    const isDelivery = station.machine.type === 'DS';
    const start = isDelivery && item.lot ? Math.max(ready, item.lot.order.opens) : ready;
    const end = start + station.workTime;
    this.observer?.worked(item, station, end);
    station.onInput = undefined;
    station.inputAt = station.outputAt = end;
    if (isDelivery) {
      item.where = 'gone';
      station.outputAt += SETTLE_TIME;
      this.charge(PRICES.deliveryStationBlocked, ready, start);
      if (item.lot) this.worth += deliveryWorth(item.lot, end, this.gameEnd, this.discount);
      return;
    }
    if (cost > 0) station.slideAt = start;
    station.paid -= cost;
    station.owed -= cost;
    station.hasCap = item.kind === 'carrier';
    if (item.kind === 'carrier') {
      item.kind = 'scrap';
      this.worth += supplyWorth(end, this.gameEnd, this.discount);
    }
    item.stage++;
    item.where = 'output';
    item.side = station.output;
    station.onOutput = item;
  }
}
