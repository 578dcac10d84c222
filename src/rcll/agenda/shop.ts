/**
 * The factory as the agenda sees it: coarse, and quick to run through. Its unit is the transport, in which a robot
 * fetches a piece and puts it down. These objects are changed in place by each rehearsal, and reset before the next.
 */
import { inputOf, outputOf } from '../game/field';
import type { Machine, Order } from '../game/vocabulary';
import { beltOf, slideOf } from '../model/actions';
import { workTimeOf } from '../model/factory';
import { identify, workpieceName } from '../model/pieces';
import type { GameSituation } from '../model/problem';

/** An order with its window in seconds after time zero, and how many products it still takes. */
export interface Demand extends Order {
  missing: number;
  /** For a competitive order: how the other team stands with it, if there is one. */
  rival?: 'trying' | 'delivered';
}

export interface Place {
  name: string;
  index: number;
  /** By the index of the other place. */
  drive: number[];
  vacantAt: number;
}

export class ShopRobot {
  freeAt = 0;
  held: Item | undefined = undefined;

  constructor(
    readonly name: string,
    public place: Place,
  ) {}
}

export class ShopStation {
  onInput: Item | undefined = undefined;
  /** When the input became clear, or else when its piece arrived. */
  inputAt = 0;
  onOutput: Item | undefined = undefined;
  /** When the machine became idle, or else when its piece came out. */
  outputAt = 0;
  hasCap = false;
  paid = 0;
  slideAt = 0;
  /** Bases that rings yet to be mounted here will cost. */
  owed = 0;
  upAt = 0;
  readonly workTime: number;

  constructor(
    readonly machine: Machine,
    readonly input: Place,
    readonly output: Place,
  ) {
    this.workTime = workTimeOf(machine);
  }
}

/** One product to make. */
export interface Lot {
  order: Demand;
  serial: number;
  route: ShopStation[];
  /** In bases, for each station of the route. */
  costs: number[];
  /** Under way, but its order has been filled. */
  isSurplus: boolean;
}

/** A workpiece, through all its stages. */
export class Item {
  where: 'stock' | 'input' | 'output' | 'held' | 'gone' = 'stock';
  /** For a product, the index in its route of the station that works on it next. */
  stage = 0;
  /** Where it lies. For a carrier, always its cap station. */
  station: ShopStation | undefined = undefined;
  side: Place | undefined = undefined;
  /** Set while room is made for it, to notice a circle of pieces that wait for each other. */
  isMoving = false;

  constructor(
    public kind: 'product' | 'carrier' | 'scrap',
    readonly lot: Lot | undefined,
    /** For what is not a product. New ones get theirs when the agenda is written down. */
    public name: string | undefined,
  ) {}
}

export class Shop {
  readonly robots: ShopRobot[];
  readonly stations: ShopStation[];
  readonly baseStation: ShopStation | undefined;
  readonly deliveryStation: ShopStation | undefined;
  readonly ringStations: ShopStation[];
  readonly capStations: ShopStation[];
  readonly products: Item[] = [];
  readonly gripTime: number;
  readonly shelfTime: number;
  private readonly places = new Map<string, Place>();
  private readonly others: Item[] = [];
  private readonly items: Item[];
  private readonly allPlaces: Place[];
  private readonly initial: { places: Place[]; robots: ShopRobot[]; stations: ShopStation[]; items: Item[] };

  /** `pace` stretches the robots' times, for slips and for plans that are not the best. */
  constructor(
    private readonly situation: GameSituation,
    private readonly demands: Demand[],
    pace: number,
  ) {
    const { factory, world } = situation;
    this.gripTime = factory.settings.gripTime * pace;
    this.shelfTime = factory.settings.shelfTime * pace;
    this.stations = factory.stations.map(
      (machine) => new ShopStation(machine, this.place(inputOf(machine.name)), this.place(outputOf(machine.name))),
    );
    const sides = [...this.places.keys()];
    this.robots = [...world.robots].map(([name, { place }]) => new ShopRobot(name, this.place(place)));
    for (const place of this.places.values())
      place.drive = sides.map((to) => factory.travelTime(place.name, to) * pace);
    const ofType = (type: string): ShopStation[] => this.stations.filter(({ machine }) => machine.type === type);
    [this.baseStation, this.deliveryStation] = [ofType('BS').at(0), ofType('DS').at(0)];
    [this.ringStations, this.capStations] = [ofType('RS'), ofType('CS')];
    this.stations.forEach((station) => this.stockStation(station));
    this.robots.forEach((robot) => this.stockRobot(robot));
    demands.forEach((demand) => this.addProducts(demand));
    const copies = <Part extends object>(parts: Iterable<Part>): Part[] => [...parts].map((part) => ({ ...part }));
    this.items = [...this.products, ...this.others];
    this.allPlaces = [...this.places.values()];
    this.initial = {
      places: copies(this.allPlaces),
      robots: copies(this.robots),
      stations: copies(this.stations),
      items: copies(this.items),
    };
  }

  /** FieldShape by field, which is many times faster than `Object.assign`. */
  reset(): void {
    const { places, robots, stations, items } = this.initial;
    this.allPlaces.forEach((place, index) => (place.vacantAt = places[index].vacantAt));
    this.robots.forEach((robot, index) => {
      ({ place: robot.place, freeAt: robot.freeAt, held: robot.held } = robots[index]);
    });
    this.stations.forEach((station, index) => {
      const saved = stations[index];
      ({ onInput: station.onInput, inputAt: station.inputAt, onOutput: station.onOutput } = saved);
      ({ outputAt: station.outputAt, hasCap: station.hasCap, paid: station.paid } = saved);
      ({ slideAt: station.slideAt, owed: station.owed } = saved);
    });
    this.items.forEach((item, index) => {
      ({ kind: item.kind, where: item.where, stage: item.stage } = items[index]);
      ({ station: item.station, side: item.side, name: item.name } = items[index]);
    });
  }

  place(name: string): Place {
    if (!this.places.has(name)) {
      this.places.set(name, { name, index: this.places.size, drive: [], vacantAt: this.freeAt(name) });
    }
    return this.places.get(name)!;
  }

  private freeAt(resource: string): number {
    return Math.max(this.situation.busyUntil.get(resource) ?? 0, 0);
  }

  private stockStation(station: ShopStation): void {
    const { name } = station.machine;
    const { input, output, capBuffered, paid } = this.situation.world.station(name);
    station.onInput = input ? this.itemFor(input, 'input', station, station.input) : undefined;
    station.onOutput = output && this.itemFor(output.piece, 'output', station, this.place(output.side));
    station.inputAt = this.freeAt(beltOf(name));
    station.outputAt = this.freeAt(name);
    station.slideAt = this.freeAt(slideOf(name));
    station.upAt = this.situation.downUntil.get(name) ?? 0;
    station.hasCap = capBuffered;
    station.paid = paid;
  }

  private stockRobot(robot: ShopRobot): void {
    const { piece } = this.situation.world.robots.get(robot.name)!;
    const station = this.stations.find(({ input }) => input === robot.place);
    robot.held = piece ? this.itemFor(piece, 'held', station, robot.place) : undefined;
    robot.freeAt = this.freeAt(robot.name);
  }

  private itemFor(piece: string, where: Item['where'], station: ShopStation | undefined, side: Place): Item {
    const identity = identify(piece);
    let item = new Item(identity.kind === 'carrier' ? 'carrier' : 'scrap', undefined, piece);
    if (identity.kind === 'workpiece') {
      const order = this.demands.find(({ id }) => id === identity.order);
      const product = order && this.newProduct(order, identity.serial);
      if (product) product.stage = identity.stage === 'capped' ? order.rings.length + 1 : identity.stage;
      item = product ?? item;
    }
    if (!item.lot) this.others.push(item);
    return Object.assign(item, { where, station, side });
  }

  private newProduct(order: Demand, serial: number): Item | undefined {
    const { factory } = this.situation;
    const machines = factory.routeOf(order);
    if (!machines) return undefined;
    const route = machines.map((machine) => this.stations.find((station) => station.machine === machine)!);
    const costs = route.map((_, stage) => factory.ringCosts[order.rings[stage]] ?? 0);
    const item = new Item('product', { order, serial, route, costs, isSurplus: false }, undefined);
    this.products.push(item);
    return item;
  }

  private addProducts(order: Demand): void {
    const ofOrder = (): Item[] => this.products.filter(({ lot }) => lot!.order === order);
    const underWay = ofOrder().sort((first, second) => second.stage - first.stage);
    underWay.slice(order.missing).forEach(({ lot }) => (lot!.isSurplus = true));
    for (let serial = 1, count = underWay.length; count < order.missing; serial++) {
      if (this.situation.world.pieces.has(workpieceName(order, serial, 0))) continue;
      this.newProduct(order, serial);
      count++;
    }
    for (const { lot, stage } of ofOrder()) {
      lot!.route.forEach((station, index) => (station.owed += index >= stage ? lot!.costs[index] : 0));
    }
  }
}
