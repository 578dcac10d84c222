import { decode, encode } from './cdr';
import { keptResults } from './responses/kept-results';
import {
  actionQualities,
  qualityOfService,
  type GeneratedAction,
  type GoalHandle,
  type GoalUuid,
  type RawActionServer,
} from './rclnodejs';
import { lateGoalResponses } from './responses/resend';
import type { ResponseOptions, RosNode, Sparse } from './ros-node';
import { actionType, fieldsOf, wireService } from './wire-types';

export interface GoalChannel<Result, Feedback> {
  feedback(feedback: Sparse<Feedback>): void;
  /** A goal can end as `canceled` only if its client asked for that. Otherwise it is aborted. */
  finish(outcome: 'succeed' | 'abort' | 'canceled', result: Sparse<Result>): void;
}

/**
 * Seconds for which rcl keeps a goal that has ended. Every status message lists all of those, their number has no
 * bound, and Humble counts from acceptance. So this is short, and `keepResults` keeps the results.
 */
const LISTED_SECONDS = 10;

/** Accepts every goal and every cancellation. `begin` gives the function that cancels its goal. */
export function serveAction<Goal, Result, Feedback>(
  node: RosNode,
  type: string,
  name: string,
  begin: (goal: Goal, channel: GoalChannel<Result, Feedback>) => () => void,
  resultOptions: ResponseOptions = {},
): void {
  const { ros, raw } = node;
  // rclnodejs answers from promises of its own, which reject if the client has gone.
  if (process.listenerCount('unhandledRejection') === 0)
    process.on('unhandledRejection', (reason) => node.log.error(String(reason)));
  const goals = new WeakMap<GoalHandle, { cancel?: () => void; cancelling: boolean }>();

  const run = (handle: GoalHandle): Promise<object> =>
    new Promise((resolve) => {
      const goal: { cancel?: () => void; cancelling: boolean } = { cancelling: false };
      goals.set(handle, goal);
      goal.cancel = begin(handle.request.toPlainObject() as Goal, {
        feedback: node.guarded((feedback) => goal.cancelling || handle.publishFeedback(feedback as object)),
        finish(outcome, result) {
          goals.delete(handle);
          resolve(result as object);
          node.guarded(() => handle[outcome === 'canceled' && !goal.cancelling ? 'abort' : outcome]())();
          node.guarded(keep)(handle, result);
        },
      });
    });

  // Nothing begins until the client has been told, and the goal is aborted if it cannot be.
  const execute = (handle: GoalHandle): Promise<object> =>
    lateGoalResponses.get(server.handle)?.then(() => run(handle)) ?? run(handle);

  const onCancel = (handle: GoalHandle): number => {
    const goal = goals.get(handle);
    if (!goal) return ros.library.CancelResponse.REJECT;
    goal.cancelling = true;
    // rclnodejs moves the goal to CANCELING only after this returns, and it must not finish before.
    setImmediate(() => goal.cancel?.());
    return ros.library.CancelResponse.ACCEPT;
  };

  // On a fast simulated clock, a goal could leave the status messages before its client has seen it end.
  const systemClock = new ros.library.Clock();
  const host = {
    handle: raw.handle,
    getClock: () => systemClock,
    getLogger: () => node.log,
    _addActionServer: (added: unknown) => raw._addActionServer(added),
    _destroyEntity: () => raw._destroyEntity(server, raw._actionServers),
  };
  const qos = { ...actionQualities(ros), feedbackSubQosProfile: qualityOfService(ros, { depth: 100 }) };
  const options = { qos, resultTimeout: LISTED_SECONDS };
  const { ActionServer } = ros.library;
  const wireType = actionType(ros, type);
  const server: RawActionServer = new ActionServer(
    host,
    wireType,
    name,
    execute,
    undefined,
    undefined,
    onCancel,
    options,
  );
  const sendResult = server._sendResultResponse.bind(server);
  server._sendResultResponse = (header, result) => node.respond(() => sendResult(header, result), resultOptions);
  const keep = keepResults(node, type, server);
}

/** Has the server answer for goals that rcl has forgotten. Gives the function that keeps an ended goal's result. */
function keepResults(
  { ros }: RosNode,
  type: string,
  server: RawActionServer,
): (goal: GoalHandle, result: unknown) => void {
  const service = (ros.library.require(type) as GeneratedAction).impl.GetResultService;
  const fields = fieldsOf(ros, service.Response);
  const { Response } = wireService(ros, service);
  const keyOf = ({ uuid }: GoalUuid): string => Array.from(uuid).join();
  const results = keptResults();
  const answerListed = server.processResultRequest.bind(server);
  server.processResultRequest = (header, request) => {
    const key = keyOf(request.goal_id);
    const kept = server._goalHandles.has(key) ? undefined : results.get(key);
    if (kept) server._sendResultResponse(header, new Response(decode(fields, Buffer.from(kept))));
    else answerListed(header, request);
  };
  // A copy, as the encoder's buffer is larger than what it holds.
  return ({ goalId, status }, result) => results.set(keyOf(goalId), new Uint8Array(encode(fields, { status, result })));
}
