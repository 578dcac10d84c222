import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EXECUTE } from '../../../src/ros/executive/messages';
import { Fixture } from '../fixture';
import { HubPerformer } from './hub-peers';
import { withPlansys2, type Version } from './packages';

export const ROOMS = `(define (domain rooms) (:requirements :typing :durative-actions :numeric-fluents)
  (:types robot room)
  (:predicates (at ?r - robot ?a - room) (door ?a ?b - room) (lit ?a - room) (rung))
  (:functions (charge ?r - robot) (last-leg ?r - robot))
  (:durative-action Move :parameters (?r - robot ?a ?b - room) :duration (= ?duration 100)
    :condition (and (at start (at ?r ?a)) (at start (door ?a ?b)) (at start (lit ?b)) (at start (> (charge ?r) 0)))
    :effect (and (at start (not (at ?r ?a))) (at end (at ?r ?b))
      (at end (decrease (charge ?r) (/ 10 3))) (at end (assign (last-leg ?r) 1))))
  (:action ring :effect (rung)))`;

export const ROOM_OBJECTS = 'r1 r2 - robot a b c - room';
export const ROOM_FACTS = ['at r1 a', 'at r2 a', 'door a b', 'door b c', 'lit a', 'lit b', 'lit c'];

export function rooms(goal: string) {
  const init = `${ROOM_FACTS.map((fact) => `(${fact})`).join(' ')} (= (charge r1) 50) (= (charge r2) 50)`;
  return {
    domain: ROOMS,
    problem: `(define (problem p) (:objects ${ROOM_OBJECTS}) (:init ${init}) (:goal (and ${goal})))`,
  };
}

/** An executive whose performers are on the hub. Those of a test are gone after it. */
export class HubFixture extends Fixture {
  private performers: HubPerformer[] = [];
  private folder: string;

  constructor(
    version: Version,
    private readonly settings = {},
  ) {
    super(undefined, withPlansys2(version));
    before(async () => {
      this.folder = mkdtempSync(join(tmpdir(), 'situated-planner-'));
      await this.startExecutive();
    });
    const tidy = (hasFailed: boolean) => {
      if (hasFailed) console.log(this.node.output.slice(-4000));
      for (const performer of this.performers.splice(0)) performer.stop();
    };
    afterEach(function () {
      tidy(this.currentTest.state === 'failed');
    });
    after(() => this.folder && rmSync(this.folder, { recursive: true }));
  }

  get journal() {
    return join(this.folder, 'journal.json');
  }

  async startExecutive() {
    const usual = { performers: 'actions_hub', performer_wait: 30, threads: 1, improve_for: 0 };
    this.node = await this.network.executive({ ...usual, journal: this.journal, ...this.settings });
  }

  async performer(name: string, action = 'move', specialized: string[] = [], probe = this.probe) {
    const performer = await new HubPerformer(probe, name, action, specialized).start();
    this.performers.push(performer);
    return performer;
  }

  /** One that does each action at once. */
  async quickPerformer(name: string, action = 'move', specialized: string[] = []) {
    const performer = await this.performer(name, action, specialized);
    performer.work = () => performer.finish();
    return performer;
  }

  execute(goal: object, client = this.probe) {
    return client.goal(EXECUTE, '/execute', goal);
  }
}

export const callsOf = ({ confirmed }: HubPerformer) => confirmed.all.map(({ message }) => message.arguments.join(' '));
