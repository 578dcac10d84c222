/**
 * A client that has only just found a server may send its request before the server has found the client. Fast DDS then
 * refuses the response and expects another attempt, which rclnodejs does not make, so the client would wait for ever.
 */
import { errorText } from '../../util/wording';

const UNDISCOVERED = 'client will not receive response';
/** An attempt that fails blocks for 100 ms, so they are spaced out. Together they outlast a slow discovery. */
const PAUSE_MS = 400;
const MOST_ATTEMPTS = 12;

/** Gives nothing if the first attempt succeeds, and otherwise the promise of the later ones. Other errors are thrown. */
export function sendOnceDiscovered(send: () => void, attempts = MOST_ATTEMPTS): Promise<void> | undefined {
  try {
    send();
    return undefined;
  } catch (error) {
    if (attempts === 1 || !errorText(error).includes(UNDISCOVERED)) throw error;
    const pause = new Promise((resolve) => setTimeout(resolve, PAUSE_MS).unref());
    return pause.then(() => sendOnceDiscovered(send, attempts - 1));
  }
}

/** By an action server's handle: the response to its last goal, if that had to wait. */
export const lateGoalResponses = new WeakMap<object, Promise<void> | undefined>();

/** The functions of its addon with which rclnodejs sends two of an action's responses by itself. */
export interface ActionResponders {
  actionSendGoalResponse(server: object, header: unknown, struct: Buffer): void;
  actionSendCancelResponse(server: object, header: unknown, struct: Buffer): void;
}

export function resendActionResponses(addon: ActionResponders): void {
  const { actionSendGoalResponse, actionSendCancelResponse } = addon;
  addon.actionSendGoalResponse = (server, header, struct) => {
    const late = sendOnceDiscovered(() => actionSendGoalResponse(server, header, struct));
    lateGoalResponses.set(server, late);
  };
  addon.actionSendCancelResponse = (server, header, struct) =>
    void sendOnceDiscovered(() => actionSendCancelResponse(server, header, struct));
}
