/** Simulated robots. They have the three skills and a camera, and what a skill really does is up to the refbox's machines. */
import type { Random } from '../../util/random';
import { gapBetween, inputOf, machineAt, placesOf, startPlace, type Point, type Pose } from '../game/field';
import { Roadmap } from '../game/roadmap';
import type { TeamSettings } from '../game/settings';
import { isInSight } from '../game/sight';
import { machinesNotOf, machinesOf, type Side, type Sighting } from '../game/vocabulary';
import type { Skill, SkillOutcome, Skills } from '../team/skills';
import type { Refbox } from './refbox';
import type { Workpiece } from './stations';
import { Vehicle } from './vehicle';

export interface RobotConditions {
  /** The share by which a duration may be off, either way. */
  noise: number;
  /** The share of grips that fail. In half of those the piece falls to the floor. */
  failureRate: number;
}

/** What a robot did, in game time. */
export interface RobotActivity {
  robot: string;
  skill: Skill;
  isCarrying: boolean;
  /** The way that it drove. */
  trail: Point[];
  start: number;
  end: number;
  failed: boolean;
}

interface Body {
  vehicle: Vehicle;
  gripper?: Workpiece;
  task?: { activity: RobotActivity; outcome?: SkillOutcome; done(outcome: SkillOutcome): void };
}

type Grip = Exclude<Skill, { name: 'drive' }>;

/** Metres from a side within which a robot can line up. */
const REACH = 0.1;
const DONE = { succeeded: true };
const failure = (message: string): SkillOutcome => ({ succeeded: false, message });
const sideAt = (place: string): Side => (place === inputOf(machineAt(place)) ? 'input' : 'output');

export class Robots implements Skills {
  readonly activities: RobotActivity[] = [];
  readonly roadmap: Roadmap;
  readonly places: Map<string, Pose>;
  private readonly bodies = new Map<string, Body>();
  private unseen: Sighting[];

  constructor(
    private readonly refbox: Refbox,
    private readonly settings: TeamSettings,
    private readonly conditions: RobotConditions,
    private readonly random: Random,
  ) {
    const { game } = refbox;
    const { team } = refbox.conditions;
    this.roadmap = new Roadmap(team, machinesOf(game, team), machinesNotOf(game, team), game.field);
    this.places = placesOf(team, machinesOf(game, team), game.field);
    this.unseen = game.machines.map(({ name, zone, rotation }) => ({ name, zone, rotation }));
    for (const robot of settings.robots) this.reinsert(robot);
  }

  get vehicles(): Vehicle[] {
    return [...this.bodies.values()].map(({ vehicle }) => vehicle);
  }

  poseOf(robot: string): Pose {
    return this.bodies.get(robot)!.vehicle.pose;
  }

  /** Ends what it is doing, and puts it in its start zone with an empty gripper. */
  reinsert(robot: string): void {
    const body = this.bodies.get(robot);
    if (body?.task) this.finish(body, failure('it was taken out'));
    this.bodies.set(robot, { vehicle: new Vehicle(this.places.get(startPlace(this.settings.robots.indexOf(robot)))!) });
  }

  start(robot: string, skill: Skill, _seconds: number, done: (outcome: SkillOutcome) => void): () => void {
    const { time } = this.refbox;
    const body = this.bodies.get(robot)!;
    if (body.task) this.finish(body, failure('it was given another task'));
    const pace = 1 + this.random.between(-1, 1) * this.conditions.noise;
    const seconds = skill.name === 'get' && skill.slot === 'shelf' ? this.settings.shelfTime : this.settings.gripTime;
    const activity = {
      robot,
      skill,
      isCarrying: !!body.gripper,
      trail: [],
      start: time,
      end: time + pace * seconds,
      failed: false,
    };
    const task: Body['task'] = (body.task = { activity, done, outcome: this.obstacleTo(robot, body, skill) });
    if (skill.name === 'drive' && !task.outcome)
      body.vehicle.follow(this.roadmap.pathFrom(body.vehicle.pose, skill.place), this.settings.speed / pace);
    return () => void (task.outcome ??= failure('it was stopped'));
  }

  /** Gives the machines that have come into sight for the first time. */
  advance(seconds: number, traffic: Vehicle[]): Sighting[] {
    for (const body of this.bodies.values()) {
      const outcome =
        body.task && (body.task.outcome ?? (this.refbox.isRunning ? this.progress(body, seconds, traffic) : undefined));
      if (outcome) this.finish(body, outcome);
    }
    if (this.refbox.time > this.refbox.conditions.exploration || !this.refbox.isRunning) return [];
    const { vehicles } = this;
    const sighted = this.unseen.filter(({ zone }) =>
      vehicles.some(({ pose }) => isInSight(pose, zone, this.settings.sightRange, this.refbox.game.machines)),
    );
    this.unseen = this.unseen.filter((machine) => !sighted.includes(machine));
    return sighted;
  }

  private obstacleTo(robot: string, { vehicle }: Body, { name, place }: Skill): SkillOutcome | undefined {
    if (!this.roadmap.has(place)) return failure(`there is no ${place}`);
    if (name === 'drive') return undefined;
    const [station, pose] = [this.refbox.stations.get(machineAt(place)), this.places.get(place)];
    if (!station || !pose || gapBetween(vehicle.pose, pose) > REACH) return failure(`it is not at ${place}`);
    return station.occupy(sideAt(place), robot) ? undefined : failure(`another robot is at ${place}`);
  }

  private progress(body: Body, seconds: number, traffic: Vehicle[]): SkillOutcome | undefined {
    const { skill, end } = body.task!.activity;
    if (skill.name !== 'drive') return this.refbox.time < end ? undefined : this.grip(body, skill);
    body.vehicle.advance(seconds, traffic);
    return body.vehicle.isDriving ? undefined : DONE;
  }

  private grip(body: Body, { name, place, slot }: Grip): SkillOutcome {
    const station = this.refbox.stations.get(machineAt(place))!;
    const luck = this.random.next();
    const isDropped = luck < this.conditions.failureRate / 2;
    if (luck < this.conditions.failureRate && !isDropped) return failure('it missed');
    const held = body.gripper;
    if (name === 'get' && held) return failure('its gripper is full');
    const piece = name === 'put' ? held : slot === 'shelf' ? station.takeFromShelf() : station.take(sideAt(place));
    body.gripper = name === 'get' && !isDropped ? piece : undefined;
    if (piece && isDropped) this.refbox.pieceDropped();
    if (!piece || isDropped)
      return { ...failure(piece ? 'it dropped the piece' : 'there is no piece'), pieceLost: true };
    if (slot === 'slide') station.pay();
    else if (name === 'put') station.put(piece);
    return DONE;
  }

  private finish(body: Body, outcome: SkillOutcome): void {
    const { activity, done } = body.task!;
    const { robot, skill } = activity;
    const station = skill.name === 'drive' ? undefined : this.refbox.stations.get(machineAt(skill.place));
    if (station?.occupy(sideAt(skill.place), robot)) station.leave(sideAt(skill.place));
    body.task = undefined;
    body.vehicle.stop();
    const trail = skill.name === 'drive' ? body.vehicle.trail : [];
    this.activities.push({ ...activity, trail, end: this.refbox.time, failed: !outcome.succeeded });
    done(outcome);
  }
}
