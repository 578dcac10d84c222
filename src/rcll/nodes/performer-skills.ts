/** The team's skills on ROS: each robot has one Perform server, which does all three. */
import { ActionClient, newGoalId } from '../../ros/action-client';
import { PERFORM } from '../../ros/executive/messages';
import type { PERFORMER_PARAMETERS } from '../../ros/executive/parameters';
import { PerformerGoal } from '../../ros/executive/performer-goal';
import type { Performer } from '../../ros/executive/performers';
import type { RosNode } from '../../ros/ros-node';
import { actionFields } from '../../ros/schedule-message';
import type { Skill, SkillOutcome, Skills } from '../team/skills';
import { argumentsOfSkill, performerOfRobot, PIECE_LOST } from './skill-messages';

export class PerformerSkills implements Skills {
  private readonly performers: Map<string, Performer>;
  private readonly executionId = newGoalId();
  private commands = 0;

  /** `gameSpeed` gives the game seconds to each second of ROS time. */
  constructor(
    private readonly node: RosNode<typeof PERFORMER_PARAMETERS>,
    robots: string[],
    private readonly gameSpeed: () => number,
  ) {
    this.performers = new Map(
      robots.map((robot) => [robot, new ActionClient(node, PERFORM, node.absolute(performerOfRobot(robot)))]),
    );
  }

  isAvailable(robot: string): boolean {
    return this.performers.get(robot)!.isAvailable();
  }

  start(robot: string, skill: Skill, expectedSeconds: number, done: (outcome: SkillOutcome) => void): () => void {
    const goal = new PerformerGoal(this.node, this.performers.get(robot)!, newGoalId(), {
      onAccepted: () => undefined,
      onFeedback: () => undefined,
      onOutcome: ({ succeeded, message, facts = [] }) =>
        done({ succeeded, message, pieceLost: facts.some((fact) => fact.trim().toLowerCase() === PIECE_LOST) }),
    });
    const call = { name: skill.name, arguments: argumentsOfSkill(skill), duration: expectedSeconds / this.gameSpeed() };
    goal.send({ ...actionFields(call), execution_id: this.executionId, command: ++this.commands });
    return () => goal.cancel();
  }
}
