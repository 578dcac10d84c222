/** A goal of `execute` that leaves its domain or its problem to PlanSys2's experts. */
import { wallSeconds } from '../../../runtime/clock/world-clock';
import type { ExpertRecord } from './changes';
import { firstExpertRecord, type ExpertFiles } from './expert-link';
import { NoAnswerError, type Experts } from './experts';
import type { RosTime } from '../../time';

export interface ExpertsAnswer extends ExpertFiles {
  /** If the problem is the expert's, and so is to be followed. */
  record?: ExpertRecord;
  /** From which that problem's timed literals count. */
  stamp?: RosTime;
}

export const isLeftOut = (text: string): boolean => text.trim() === '';

/** The files, with the experts' in place of those that are left out. Throws an `ExpertError` or an `InputError`. */
export async function askExperts(
  experts: Experts,
  given: ExpertFiles,
  seconds: number,
  stopped: AbortSignal,
): Promise<ExpertsAnswer> {
  const needed = { domain: isLeftOut(given.domain), problem: isLeftOut(given.problem) };
  const deadline = wallSeconds() + seconds;
  // An expert that we have discovered may not have discovered us yet, and its answer is then lost.
  const retried = <T>(call: () => Promise<T>): Promise<T> =>
    call().catch((error) => {
      if (error instanceof NoAnswerError && wallSeconds() < deadline && !stopped.aborted) return retried(call);
      throw error;
    });
  await experts.discover(needed, seconds, stopped);
  const domain = needed.domain ? await retried(() => experts.domain()) : given.domain;
  if (!needed.problem) return { domain, problem: given.problem };
  const { text: problem, stamp } = await retried(() => experts.problem());
  const record = firstExpertRecord({ domain, problem }, needed.domain);
  return { domain, problem, record, ...(record.timed.length > 0 && { stamp }) };
}
