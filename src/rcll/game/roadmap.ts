/** Shortest paths round the machines and walls, on the visibility graph of their corners. */
import {
  boxOf,
  FULL_FIELD,
  gapBetween,
  headingFrom,
  isOnField,
  offsetFrom,
  placesOf,
  viewpointsOf,
  wallsOf,
  type Box,
  type Point,
  type Pose,
} from './field';
import type { FieldShape, Sighting, Team } from './vocabulary';

const ROBOT_RADIUS = 0.23;
/** Corners stand this far off their box, so that a path along its edge does not count as crossing it. */
const CORNER_GAP = 0.01;

function grown(box: Box): Box {
  return { ...box, depth: box.depth + 2 * ROBOT_RADIUS, width: box.width + 2 * ROBOT_RADIUS };
}

function cornersOf(box: Box): Point[] {
  const [along, across] = [box.depth / 2 + CORNER_GAP, box.width / 2 + CORNER_GAP];
  return [-along, along].flatMap((x) => [-across, across].map((y) => offsetFrom(box, x, y)));
}

/** Clips the segment against each pair of the box's edges, in the box's own frame. */
export function crosses(from: Point, to: Point, box: Box): boolean {
  const reach = (box.depth + box.width) / 2;
  if (Math.min(from.x, to.x) > box.x + reach || Math.max(from.x, to.x) < box.x - reach) return false;
  if (Math.min(from.y, to.y) > box.y + reach || Math.max(from.y, to.y) < box.y - reach) return false;
  const angle = (box.rotation * Math.PI) / 180;
  let [enter, leave] = [0, 1];
  const clip = (axisX: number, axisY: number, half: number): void => {
    const start = (from.x - box.x) * axisX + (from.y - box.y) * axisY;
    const change = (to.x - from.x) * axisX + (to.y - from.y) * axisY || Number.MIN_VALUE;
    const [low, high] = [(-half - start) / change, (half - start) / change];
    enter = Math.max(enter, Math.min(low, high));
    leave = Math.min(leave, Math.max(low, high));
  };
  clip(Math.cos(angle), Math.sin(angle), box.depth / 2);
  clip(-Math.sin(angle), Math.cos(angle), box.width / 2);
  return enter < leave;
}

export class Roadmap {
  private readonly indexOfPlace: Map<string, number>;
  private readonly obstacles: Box[];
  /** The places, and then the corners. */
  private readonly points: (Point | Pose)[];
  private readonly lengths: number[][];
  /** `next[i][j]` follows `i` on the shortest path to `j`. */
  private readonly next: number[][];

  /** `own` machines have places at their sides. `others` are only in the way. */
  constructor(
    team: Team,
    own: Sighting[],
    others: Sighting[],
    private readonly field: FieldShape = FULL_FIELD,
  ) {
    this.obstacles = [...wallsOf(field), ...[...own, ...others].map(boxOf)].map(grown);
    const places = new Map([...placesOf(team, own, field), ...viewpointsOf(field)]);
    this.indexOfPlace = new Map([...places.keys()].map((place, index) => [place, index]));
    this.points = [...places.values(), ...this.obstacles.flatMap(cornersOf).filter((each) => this.isClear(each, each))];
    this.lengths = this.points.map((from) =>
      this.points.map((to) => (this.isClear(from, to) ? gapBetween(from, to) : Infinity)),
    );
    this.next = this.points.map(() => this.points.map((_, index) => index));
    this.shorten();
  }

  private isClear(from: Point, to: Point): boolean {
    const isInside = isOnField(from, this.field, ROBOT_RADIUS) && isOnField(to, this.field, ROBOT_RADIUS);
    return isInside && !this.obstacles.some((box) => crosses(from, to, box));
  }

  /** Floyd and Warshall's algorithm. A shortest path turns only at corners. */
  private shorten(): void {
    const { lengths, next } = this;
    for (let via = this.indexOfPlace.size; via < lengths.length; via++) {
      for (let from = 0; from < lengths.length; from++) {
        for (let to = 0; to < lengths.length; to++) {
          if (lengths[from][via] + lengths[via][to] >= lengths[from][to] - 1e-9) continue;
          lengths[from][to] = lengths[from][via] + lengths[via][to];
          next[from][to] = next[from][via];
        }
      }
    }
  }

  has(place: string): boolean {
    return this.indexOfPlace.has(place);
  }

  private indexOf(place: string): number {
    const index = this.indexOfPlace.get(place);
    if (index === undefined) throw new Error(`the field has no place ${place}`);
    return index;
  }

  isReachable(from: string, to: string): boolean {
    return this.lengths[this.indexOf(from)][this.indexOf(to)] < Infinity;
  }

  /** In metres. Where our geometry finds no way but the referee set the field up so, a generous guess. */
  distance(from: string, to: string): number {
    const [start, end] = [this.indexOf(from), this.indexOf(to)];
    if (start === end || this.isReachable(from, to)) return start === end ? 0 : this.lengths[start][end];
    return 1.5 * gapBetween(this.points[start], this.points[end]) + 2;
  }

  /** A robot that has no machine to face ends its drive looking the way that it came. */
  arrivalPose(from: string, to: string): Pose {
    const path = this.path(from, to);
    return { heading: headingFrom(path.at(-2) ?? path[0], path.at(-1)!), ...path.at(-1)! };
  }

  path(from: string, to: string): Point[] {
    return this.pathBetween(this.indexOf(from), this.indexOf(to));
  }

  /** For a robot that stands anywhere. */
  pathFrom(point: Point, to: string): Point[] {
    const end = this.indexOf(to);
    const lengths = this.points.map((via, index) =>
      this.isClear(point, via) ? gapBetween(point, via) + this.lengths[index][end] : Infinity,
    );
    const shortest = Math.min(...lengths);
    return [point, ...this.pathBetween(shortest < Infinity ? lengths.indexOf(shortest) : end, end)];
  }

  private pathBetween(start: number, end: number): Point[] {
    const indices = [start];
    while (indices.at(-1) !== end) indices.push(this.next[indices.at(-1)!][end]);
    return indices.map((index) => this.points[index]);
  }
}
