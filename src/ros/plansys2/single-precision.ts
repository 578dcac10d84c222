/** Up to PlanSys2 3.0 a plan's times are float32, which from about 1000 s on blurs the millisecond between two events. */
import type { PlanStep } from '../../pddl/model';
import type { Schedule, ScheduleEvent, TemporalConstraint } from '../../temporal/stn/schedule';

/** Seconds by which rounding may miss a constraint: a tenth of the least separation. */
const TOLERANCE = 1e-4;
const MOST_PASSES = 100;

function roundUp(time: number): number {
  const nearest = Math.fround(time);
  return nearest >= time ? nearest : Math.fround(nearest * (1 + 2 ** -23));
}

/** The steps at float32 times, put off where rounding would break an ordering. Undefined if no such times are found. */
export function inSinglePrecision({ steps, constraints }: Schedule): PlanStep[] | undefined {
  const starts = steps.map(({ start }) => Math.fround(start));
  const durations = steps.map(({ duration = 0 }) => Math.fround(duration));
  const timeOf = (event: ScheduleEvent): number =>
    event.kind === 'origin' ? 0 : starts[event.step] + (event.kind === 'end' ? durations[event.step] : 0);
  // A duration can only be the nearest float32, however long it is.
  const isDuration = ({ from, to }: TemporalConstraint): boolean =>
    from.kind !== 'origin' && to.kind !== 'origin' && from.step === to.step;
  const bounds = constraints
    .filter((constraint) => !isDuration(constraint))
    .flatMap(({ from, to, lower, upper }) => [
      { earlier: from, later: to, gap: lower },
      { earlier: to, later: from, gap: -upper },
    ])
    .sort((a, b) => timeOf(a.earlier) - timeOf(b.earlier));

  for (let pass = 0; pass < MOST_PASSES; pass++) {
    let isSettled = true;
    for (const { earlier, later, gap } of bounds) {
      const shortfall = timeOf(earlier) + gap - timeOf(later);
      if (shortfall <= TOLERANCE) continue;
      if (later.kind === 'origin') return undefined;
      starts[later.step] = roundUp(starts[later.step] + shortfall);
      isSettled = false;
    }
    if (!isSettled) continue;
    const rounded = steps.map((step, index) => ({ ...step, start: starts[index], duration: durations[index] }));
    return rounded.sort((a, b) => a.start - b.start);
  }
  return undefined;
}
