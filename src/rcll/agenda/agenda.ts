/**
 * Chooses what to make in the rest of the game, and the order in which pieces go into each machine. The planner then
 * gets the first minutes of it, and decides which robot does what, and when.
 */
import type { Random } from '../../util/random';
import { inputOf } from '../game/field';
import type { Machine } from '../game/vocabulary';
import {
  carrierName,
  emptiedName,
  spareName,
  workpieceName,
  workpieceUse,
  type Piece,
  type PieceUse,
} from '../model/pieces';
import type { GameSituation } from '../model/problem';
import { anneal, type Cooling } from './annealing';
import { Rehearsal, type Observer } from './rehearsal';
import { Shop, type Demand, type Item, type Place, type ShopStation } from './shop';
import { scrapKey, Tasks, type ShopTask } from './tasks';
import { discountFor } from './worth';

/** Robots take this much longer than their nominal times, once waits and slips are counted. */
const PACE = 1.08;
/** It takes heat to trade a product for another, which only a team that cannot make them all has to. */
const CHOOSING: Cooling = { rounds: 12_000, first: 15, last: 1 };
const ORDERING: Cooling = { rounds: 5000, first: 3, last: 0.1 };

/** Times are estimates, in game seconds after time zero. */
export interface Transport {
  taskKey: string;
  piece: Piece;
  takenAt: number;
  placedAt: number;
}

export interface MachineWork {
  piece: Piece;
  endsAt: number;
}

export interface Agenda {
  transports: Transport[];
  work: MachineWork[];
}

export interface Outlook {
  situation: GameSituation;
  demands: Demand[];
  gameEnd: number;
}

class AgendaWriter implements Observer {
  readonly agenda: Agenda = { transports: [], work: [] };
  private readonly names: Set<string>;

  constructor(namesInUse: Set<string>) {
    this.names = new Set(namesInUse);
  }

  transported(task: ShopTask, item: Item, from: Place, to: ShopStation, takenAt: number, placedAt: number): void {
    const piece = this.pieceFor(item, from.name, [to.machine]);
    if (item.where === 'stock' && item.kind !== 'carrier') piece.baseColor = item.lot?.order.base ?? 'red';
    this.agenda.transports.push({ taskKey: task.key, piece, takenAt, placedAt });
  }

  worked(item: Item, { machine }: ShopStation, endsAt: number): void {
    const piece = this.pieceFor(item, inputOf(machine.name), []);
    this.agenda.work.push({ piece, endsAt });
    if (piece.use.kind === 'carrier') item.name = piece.use.becomes;
  }

  private pieceFor(item: Item, source: string, destinations: Machine[]): Piece {
    if (item.lot) {
      const { order, serial, isSurplus } = item.lot;
      const use = workpieceUse(order, serial, item.stage);
      const name = workpieceName(order, serial, item.stage);
      return { name, use: isSurplus && use.kind === 'product' ? { kind: 'scrap' } : use, source, destinations };
    }
    const name = (item.name ??= this.freshName(item.kind === 'carrier' ? carrierName : spareName));
    const use: PieceUse = item.kind === 'carrier' ? { kind: 'carrier', becomes: emptiedName(name) } : { kind: 'scrap' };
    return { name, use, source, destinations };
  }

  private freshName(nameOf: (serial: number) => string): string {
    let serial = 1;
    while (this.names.has(nameOf(serial))) serial++;
    this.names.add(nameOf(serial));
    return nameOf(serial);
  }
}

/** What is left of the last agenda, which the search starts from. */
function leftOver({ transports }: Agenda, { world }: GameSituation, tasks: Tasks): ShopTask[] {
  return transports.flatMap(({ taskKey, piece }) => {
    if (world.placed.has(piece.name)) return [];
    const holder = [...world.robots].find(([, robot]) => robot.piece === piece.name)?.[0];
    const key = holder && piece.use.kind === 'scrap' ? scrapKey(holder, piece.destinations[0].name) : taskKey;
    return tasks.all.find((task) => task.key === key) ?? [];
  });
}

export function chooseAgenda(
  { situation, demands, gameEnd }: Outlook,
  last: Agenda | undefined,
  random: Random,
): Agenda {
  const shop = new Shop(situation, demands, PACE);
  const rehearsal = new Rehearsal(shop, new Tasks(shop), gameEnd, discountFor(situation.factory));
  let list = anneal(rehearsal, last ? leftOver(last, situation, rehearsal.tasks) : [], ORDERING, random);
  rehearsal.run(list);
  if (shop.products.some(({ where }) => where !== 'gone'))
    for (const cooling of [CHOOSING, ORDERING]) list = anneal(rehearsal, list, cooling, random);
  const writer = new AgendaWriter(situation.world.pieces);
  rehearsal.run(list, writer);
  return writer.agenda;
}
