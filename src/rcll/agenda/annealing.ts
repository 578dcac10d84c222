/** Simulated annealing over lists of tasks. */
import type { Random } from '../../util/random';
import type { Rehearsal } from './rehearsal';
import type { Item } from './shop';
import type { ShopTask } from './tasks';

/** Temperatures are in points. A count of rounds rather than a time, so that the same situation gives the same agenda. */
export interface Cooling {
  rounds: number;
  first: number;
  last: number;
}

type Change = (list: ShopTask[]) => void;

function changesFor({ shop, tasks }: Rehearsal, random: Random): Change[] {
  const anywhere = (list: ShopTask[]): number => random.integer(0, list.length);
  const somewhere = (list: ShopTask[]): number => random.integer(0, Math.max(list.length - 1, 0));
  const shift = (list: ShopTask[], length: number, reach: number): void => {
    const from = somewhere(list);
    list.splice(Math.max(from + random.integer(-reach, reach), 0), 0, ...list.splice(from, length));
  };
  const withdraw = (list: ShopTask[], item: Item): void => {
    const task = tasks.of(item);
    for (let index = list.indexOf(task); index >= 0; index = list.indexOf(task, index)) list.splice(index, 1);
  };
  const enter = (list: ShopTask[], item: Item): void => {
    withdraw(list, item);
    const spread = random.integer(1, 6);
    let position = anywhere(list);
    for (let step = item.lot!.route.length; step > 0; step--, position += random.integer(1, spread)) {
      list.splice(position, 0, tasks.of(item));
    }
  };
  const shiftNear: Change = (list) => shift(list, 1, 4);
  const ofTasks: Change[] = [
    shiftNear,
    shiftNear,
    shiftNear,
    (list) => shift(list, 1, 15),
    (list) => shift(list, 1, list.length),
    (list) => shift(list, random.integer(2, 6), 12),
    (list) => list.splice(somewhere(list), 1),
    (list) => list.splice(anywhere(list), 0, random.pick(tasks.all)),
    (list) => {
      const index = somewhere(list);
      const task = list.at(index);
      if (task?.kind === 'scrap') list[index] = tasks.scrap(task.from, random.pick(shop.stations)) ?? task;
      else shiftNear(list);
    },
  ];
  if (shop.products.length === 0) return ofTasks;
  const enterOne: Change = (list) => enter(list, random.pick(shop.products));
  const trade: Change = (list) => {
    withdraw(list, random.pick(shop.products));
    if (random.next() < 0.7) enterOne(list);
  };
  return [...ofTasks, enterOne, enterOne, trade];
}

export function anneal(
  rehearsal: Rehearsal,
  start: ShopTask[],
  { rounds, first, last }: Cooling,
  random: Random,
): ShopTask[] {
  if (rehearsal.tasks.all.length === 0) return [];
  const changes = changesFor(rehearsal, random);
  let worth = rehearsal.run(start);
  let current = rehearsal.done;
  let best = { list: start, worth };
  for (let round = 0; round < rounds; round++) {
    const temperature = first * (last / first) ** (round / rounds);
    const list = current.slice();
    random.pick(changes)(list);
    const trial = rehearsal.run(list);
    if (trial < worth + temperature * Math.log(random.next())) continue;
    [current, worth] = [rehearsal.done, trial];
    if (worth > best.worth) best = { list, worth };
  }
  return best.list;
}
