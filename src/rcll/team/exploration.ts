/**
 * Finding the machines while the refbox withholds their zones. Each drive goes where most unseen zones come into sight for
 * the least way. On a mirrored field a zone shows what is in its twin too, so half of the field is enough.
 */
import {
  hasExactTwin,
  isZone,
  lengthOf,
  mirrored,
  mirroredZone,
  poseAlong,
  viewpointsOf,
  zonesOf,
} from '../game/field';
import type { GameView } from '../game/game-view';
import { isInSight } from '../game/sight';
import { otherTeam, teamOf, type Sighting } from '../game/vocabulary';
import type { Factory } from '../model/factory';

/** Metres between the points of a path at which a robot is taken to look. */
const LOOK_SPACING = 0.5;
/** What stopping and choosing again costs, in metres. */
const STOPPING = 1;
const MACHINES_PER_EXPLORER = 3;

export class Exploration {
  /** Of both teams, by name. */
  private readonly sightings = new Map<string, Sighting>();
  /** Those that a drive has had in sight, or is about to. */
  private readonly seen = new Set<number>();

  constructor(private readonly view: GameView) {}

  /** False if there can be no such machine. Only the first report counts with the refbox, so only the first is kept. */
  note(sighting: Sighting): boolean {
    if (!/^[cm]-(bs|ds|ss|[cr]s[12])$/.test(sighting.name) || !isZone(sighting.zone, this.view.field)) return false;
    const rotation = (((45 * Math.round(sighting.rotation / 45)) % 360) + 360) % 360;
    if (!this.sightings.has(sighting.name)) this.sightings.set(sighting.name, { ...sighting, rotation });
    return true;
  }

  /** What to report: our machines that we know and the refbox still withholds. */
  get unconfirmed(): Sighting[] {
    const { field, unplaced } = this.view;
    const all = [...this.sightings.values()];
    const twins = field.mirrored ? all.filter((each) => hasExactTwin(each, field)).map(mirrored) : [];
    return unplaced.flatMap((name) => [...all, ...twins].find((each) => each.name === name) ?? []);
  }

  get explorersWanted(): number {
    return Math.ceil(this.missing.length / MACHINES_PER_EXPLORER);
  }

  /** Where a robot should drive next, if anywhere. */
  nextViewpoint(from: string, factory: Factory): string | undefined {
    if (this.missing.length === 0) return undefined;
    const viewpoint = this.bestViewpoint(from, factory);
    if (viewpoint || this.seen.size === 0) return viewpoint;
    // A machine was hidden, or overlooked.
    this.seen.clear();
    return this.bestViewpoint(from, factory);
  }

  private get missing(): string[] {
    const known = this.unconfirmed.map(({ name }) => name);
    return this.view.unplaced.filter((name) => !known.includes(name));
  }

  /** By zone: the machines that a look at it is expected to find. */
  private prospects(): Map<number, number> {
    const { field, team } = this.view;
    const { missing } = this;
    const twins = field.mirrored ? [...this.sightings.values()].filter(({ name }) => teamOf(name) !== team) : [];
    const located = twins.map(mirrored).filter(({ name }) => missing.includes(name));
    const taken = [...this.sightings.values(), ...this.view.machines].map(({ zone }) => zone);
    const isOpen = (zone: number): boolean => !this.seen.has(zone) && !taken.includes(zone);
    const own = zonesOf(team!, field).filter((zone) => isOpen(zone) && (!field.mirrored || isOpen(mirroredZone(zone))));
    const other = field.mirrored
      ? zonesOf(otherTeam(team!), field).filter((zone) => own.includes(mirroredZone(zone)))
      : [];
    const share = (missing.length - located.length) / Math.max(own.length, 1);
    return new Map([
      ...[...own, ...other].map((zone): [number, number] => [zone, share]),
      ...located.flatMap(({ zone }): [number, number][] => (this.seen.has(zone) ? [] : [[zone, 1]])),
    ]);
  }

  private bestViewpoint(from: string, { roadmap, field, settings }: Factory): string | undefined {
    const prospects = [...this.prospects()];
    const obstacles = [...this.sightings.values()];
    let best: { viewpoint: string; zones: number[]; rate: number } | undefined;
    for (const viewpoint of viewpointsOf(field).keys()) {
      if (viewpoint === from || !roadmap.isReachable(from, viewpoint)) continue;
      const path = roadmap.path(from, viewpoint);
      const length = lengthOf(path);
      const poses = Array.from({ length: Math.ceil(length / LOOK_SPACING) }, (_, step) =>
        poseAlong(path, (step + 1) * LOOK_SPACING),
      );
      const inSight = prospects.filter(([zone]) =>
        poses.some((pose) => isInSight(pose, zone, settings.sightRange, obstacles)),
      );
      const zones = inSight.map(([zone]) => zone);
      const isDouble = (zone: number): boolean => zone > mirroredZone(zone) && zones.includes(mirroredZone(zone));
      const rate = inSight.reduce((sum, [zone, share]) => sum + (isDouble(zone) ? 0 : share), 0) / (length + STOPPING);
      if (rate > (best?.rate ?? 0)) best = { viewpoint, zones, rate };
    }
    for (const zone of best?.zones ?? []) this.seen.add(zone);
    return best?.viewpoint;
  }
}
