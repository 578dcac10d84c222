/** The team's skills on ROS: each robot has one Perform server, which does all three. */
import { newGoalId } from '../../ros/action-client';
import { ActionPerformer } from '../../ros/executive/action-performer';
import type { PerformersClient } from '../../ros/performers/performer';
import { ZERO } from '../../ros/time';
import type { Skill, SkillOutcome, Skills } from '../team/skills';
import { argumentsOfSkill, performerOfRobot, PIECE_LOST } from './skill-messages';

export class PerformerSkills implements Skills {
  private readonly performers: Map<string, ActionPerformer>;
  private readonly executionId = newGoalId();
  private commands = 0;

  /** `gameSpeed` gives the game seconds to each second of ROS time. */
  constructor(
    node: PerformersClient,
    robots: string[],
    private readonly gameSpeed: () => number,
  ) {
    this.performers = new Map(
      robots.map((robot) => [robot, new ActionPerformer(node, node.absolute(performerOfRobot(robot)))]),
    );
  }

  isAvailable(robot: string): boolean {
    return this.performers.get(robot)!.absenceFor() === undefined;
  }

  start(robot: string, skill: Skill, expectedSeconds: number, done: (outcome: SkillOutcome) => void): () => void {
    const call = { name: skill.name, arguments: argumentsOfSkill(skill), duration: expectedSeconds / this.gameSpeed() };
    const labels = { goalId: newGoalId(), executionId: this.executionId, timeZero: ZERO };
    const goal = this.performers.get(robot)!.goalFor(
      { command: { ...call, id: ++this.commands }, ...labels },
      {
        onAccepted: () => undefined,
        onFeedback: () => undefined,
        onOutcome: ({ succeeded, message, facts = [] }) =>
          done({ succeeded, message, pieceLost: facts.some((fact) => fact.trim().toLowerCase() === PIECE_LOST) }),
      },
    );
    goal.send();
    return () => goal.cancel();
  }
}
