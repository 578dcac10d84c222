import type { Arena } from './arena';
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
  deliveries: { order: number; time: number; late_by: number; points: number }[];
  replans: { time: number; reasons: string[]; status: string; steps: number; seconds?: number }[];
}

const rounded = (seconds: number): number => Number(seconds.toFixed(3));

export function summaryOf({ refbox, robots, replans }: Arena): Summary {
  const pointsFor = (kind: string): number =>
    refbox.awards.reduce((sum, award) => sum + (award.for === kind ? award.points : 0), 0);
  return {
    version: 1,
    points: refbox.points,
    possible_points: possiblePoints(refbox.game),
    broken_machines: refbox.breakages.length,
    stale_schedules: robots.staleSchedules,
    failed_actions: robots.failedActions,
    skipped_actions: robots.skippedActions,
    payment_points: pointsFor('payment'),
    cap_points: pointsFor('cap'),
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
