import { setTimeout as sleep } from 'node:timers/promises';
import { TICK, type Arena } from './arena';

export interface RealTimeOwner {
  isStopped(): boolean;
  /** Simulated seconds to each wall-clock second. */
  speed(): number;
  /** After the last tick of a step, the simulation sleeps. */
  onTick(tick: ReturnType<Arena['tick']>, isLastOfStep: boolean): void;
  say(text: string): void;
}

const STEP_MS = 10;
/** If this process is starved, simulated time waits rather than leaps. */
const LONGEST_STEP_MS = 50;
/** For the team to hear that the game is over. */
const AFTER_GAME_SECONDS = 3;

/** Moves the arena on by the wall clock, until the game is over or its owner stops it. */
export async function playInRealTime(arena: Arena, owner: RealTimeOwner): Promise<void> {
  const { refbox } = arena;
  let [target, lastStep, awardsTold, end] = [0, performance.now(), 0, Infinity];
  while (!owner.isStopped() && arena.now < end) {
    await sleep(STEP_MS);
    target += (Math.min(performance.now() - lastStep, LONGEST_STEP_MS) / 1000) * owner.speed();
    lastStep = performance.now();
    while (arena.now + TICK <= target) owner.onTick(arena.tick(), arena.now + TICK > target);
    for (const { order, time, points } of refbox.awards.slice(awardsTold)) {
      if (order !== undefined) owner.say(`order ${order} delivered at ${time.toFixed(0)} s for ${points} points`);
    }
    awardsTold = refbox.awards.length;
    if (refbox.isOver) end = Math.min(end, arena.now + AFTER_GAME_SECONDS);
  }
}
