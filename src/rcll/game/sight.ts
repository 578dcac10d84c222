import { angleOff, boxOf, gapBetween, zoneCentre, type Pose } from './field';
import { crosses } from './roadmap';
import type { Sighting } from './vocabulary';

/** Degrees to either side of a robot's heading. */
const HALF_FIELD_OF_VIEW = 60;

/** Whether a robot would see a machine in the zone: it is near, ahead, and behind no other. */
export function isInSight(pose: Pose, zone: number, range: number, machines: Sighting[]): boolean {
  const centre = zoneCentre(zone);
  if (gapBetween(pose, centre) > range || angleOff(pose, centre) > HALF_FIELD_OF_VIEW) return false;
  return !machines.some((machine) => machine.zone !== zone && crosses(pose, centre, boxOf(machine)));
}
