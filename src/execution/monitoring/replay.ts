/** A saved run brought up to date without an executive, which would also plan and act. */
import { Uncertainty } from '../../robustness/uncertainty';
import { namedSource } from '../../runtime/api/attempt-request';
import type { News } from '../api/interfaces';
import type { ExecutionRequest } from '../api/request';
import { Language } from './language';
import { Ledger } from './ledger';
import { Monitor } from './monitor';
import { restore, save, type SavedRun } from './saved';
import { BelievedWorld } from './world';

export function inOrderOfTime(news: readonly News[]): News[] {
  return news.toSorted((a, b) => (a.time ?? 0) - (b.time ?? 0));
}

/** Without `saved` it starts from the problem. Throws an `InputError` if the files are bad, or `saved` does not fit them. */
export function replay(
  { domain, problem, selfOverlap, saved }: Pick<ExecutionRequest, 'domain' | 'problem' | 'selfOverlap' | 'saved'>,
  news: readonly News[],
  now: number,
): SavedRun {
  const language = new Language(namedSource('domain', domain), namedSource('problem', problem), selfOverlap);
  const world = new BelievedWorld(language.model);
  const run = { language, world, ledger: new Ledger(world) };
  if (saved !== undefined) restore(run, saved);
  const monitor = new Monitor(run, new Uncertainty(world.model, undefined), undefined, () => undefined);
  for (const each of inOrderOfTime(news)) monitor.hear(each, now);
  return save(run);
}
