import type { Arena } from './arena';
import { pointsOf } from './refbox';
import { possiblePoints } from './scoring';

/** What `rcll play --json` prints. Times are game seconds. */
export interface Summary {
  version: 1;
  points: number;
  possible_points: number;
  broken_machines: number;
  stale_schedules: number;
  failed_actions: number;
  skipped_actions: number;
  /** The parts of `points` that are scored at once, whether or not a product comes of them. */
  payment_points: number;
  cap_points: number;
  report_points: number;
  dropped_pieces: number;
  opponent_points: number;
  deliveries: { order: number; time: number; late_by: number; points: number }[];
  replans: { time: number; reasons: string[]; status: string; steps: number; seconds?: number }[];
}

const rounded = (seconds: number): number => Number(seconds.toFixed(3));

export function summaryOf({ refbox, counts, replans }: Arena): Summary {
  const pointsFor = (kind: string): number => pointsOf(refbox.awards.filter((award) => award.for === kind));
  return {
    version: 1,
    points: refbox.points,
    possible_points: possiblePoints(refbox.game),
    broken_machines: refbox.breakages.length,
    stale_schedules: counts.staleSchedules,
    failed_actions: counts.failedActions,
    skipped_actions: counts.skippedActions,
    payment_points: pointsFor('payment'),
    cap_points: pointsFor('cap'),
    report_points: pointsFor('report'),
    dropped_pieces: refbox.awards.filter((award) => award.for === 'drop').length,
    opponent_points: pointsOf(refbox.opponentAwards),
    deliveries: refbox.awards.flatMap(({ order, time, points }) => {
      const closes = refbox.game.orders.find(({ id }) => id === order)?.closes;
      return closes === undefined
        ? []
        : { order: order!, time: rounded(time), late_by: rounded(Math.max(time - closes, 0)), points };
    }),
    replans: replans.map((replan) => ({
      ...replan,
      time: rounded(replan.time),
      seconds: replan.seconds && rounded(replan.seconds),
    })),
  };
}
