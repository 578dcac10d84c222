/** The other team, as far as it matters to us: its robots are in the way, and it may be first with a competitive order. */
import type { Random } from '../../util/random';
import { inputOf, outputOf, placesOf } from '../game/field';
import { Roadmap } from '../game/roadmap';
import { DEFAULT_TEAM } from '../game/settings';
import { machinesNotOf, machinesOf, otherTeam, type Order } from '../game/vocabulary';
import type { Refbox } from './refbox';
import { Vehicle } from './vehicle';

/** Of the orders that are not competitive. It always goes for those that are. */
const SHARE_DELIVERED = 0.6;
/** Seconds from an order's announcement until it can be delivered: for the base and cap, and for each ring. */
const MAKING_TIME = { plain: 90, ring: 70 };

export class Opponent {
  readonly vehicles: Vehicle[];
  private readonly roadmap: Roadmap;
  private readonly sides: string[];
  private readonly leavesAt = new Map<Vehicle, number>();
  private deliveries: { order: Order; at: number }[];

  constructor(
    private readonly refbox: Refbox,
    private readonly random: Random,
  ) {
    const { game } = refbox;
    const team = otherTeam(refbox.conditions.team);
    const own = machinesOf(game, team);
    this.roadmap = new Roadmap(team, own, machinesNotOf(game, team), game.field);
    this.sides = own.flatMap(({ name, type }) => (type === 'SS' ? [] : [inputOf(name), outputOf(name)]));
    this.vehicles = [...placesOf(team, [], game.field).values()].map((pose) => new Vehicle(pose));
    this.deliveries = game.orders.flatMap((order) => {
      const ready = Math.max(
        order.opens,
        order.announcedAt + MAKING_TIME.plain + MAKING_TIME.ring * order.rings.length,
      );
      const at = random.between(ready, Math.max(ready, order.closes));
      return random.chance(SHARE_DELIVERED) || order.competitive ? { order, at } : [];
    });
  }

  /** Its robots go from machine to machine at the default team's pace. */
  advance(seconds: number, traffic: Vehicle[]): void {
    const { time } = this.refbox;
    for (const { order, at } of this.deliveries) if (at <= time) this.refbox.opponentDelivered(order);
    this.deliveries = this.deliveries.filter(({ at }) => at > time);
    for (const vehicle of this.vehicles) {
      vehicle.advance(seconds, traffic);
      if (vehicle.isDriving) this.leavesAt.set(vehicle, time + DEFAULT_TEAM.gripTime);
      else if (time >= (this.leavesAt.get(vehicle) ?? 0) && this.sides.length > 0)
        vehicle.follow(this.roadmap.pathFrom(vehicle.pose, this.random.pick(this.sides)), DEFAULT_TEAM.speed);
    }
  }
}
