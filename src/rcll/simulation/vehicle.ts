import { angleOff, gapBetween, lengthOf, poseAlong, type Point, type Pose } from '../game/field';

/** A robot slows to this share of its speed to get round another that is this many metres ahead, within these degrees. */
const GIVING_WAY = { share: 0.3, gap: 0.8, angle: 70 };

/** A robot's body, of either team, as it follows a path. */
export class Vehicle {
  private path: Point[] = [];
  private driven = 0;
  private length = 0;
  private speed = 0;

  constructor(public pose: Pose) {}

  get isDriving(): boolean {
    return this.driven < this.length;
  }

  /** The points that it has passed on its last path, and the one at which it is. */
  get trail(): Point[] {
    const passed = this.path.filter((_, turn) => lengthOf(this.path.slice(0, turn + 1)) < this.driven);
    return [...passed, this.pose];
  }

  follow(path: Point[], speed: number): void {
    [this.path, this.driven, this.length, this.speed] = [path, 0, lengthOf(path), speed];
  }

  stop(): void {
    this.length = this.driven;
  }

  /** `traffic` may include itself. */
  advance(seconds: number, traffic: Vehicle[]): void {
    if (!this.isDriving) return;
    const isHindered = traffic.some(
      (other) =>
        other !== this &&
        gapBetween(this.pose, other.pose) < GIVING_WAY.gap &&
        angleOff(this.pose, other.pose) < GIVING_WAY.angle,
    );
    this.driven += seconds * this.speed * (isHindered ? GIVING_WAY.share : 1);
    this.pose = poseAlong(this.path, this.driven);
  }
}
