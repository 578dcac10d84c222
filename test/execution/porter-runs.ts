import { porters } from '../support/domains/porters';
import { textOf } from '../support/execution';

export const DIRECT = ['lift pat x a', 'walk pat a b', 'walk pat b c', 'store pat x c'];
export const actionsOf = (run) => run.dispatched.map(({ action }) => action);
export const closing = (time) => porters({ init: `(at ${time} (not (lit c)))` });
export const slower =
  (factor, action = undefined) =>
  (command) => ({
    duration: (command.duration ?? 0) * (action === undefined || textOf(command) === action ? factor : 1),
  });
export const news = (time, ...facts) => ({ surprises: [{ time, facts }] });
