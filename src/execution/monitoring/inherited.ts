/** Takes over actions that were under way before the run began. */
import { InputError } from '../../pddl/input-error';
import { withRunningActions } from '../../pddl/running';
import { describeActivity } from '../../robustness/activity';
import type { RunningAction } from '../../runtime/api/request';
import type { RunState } from './saved';
import type { Started } from './world';

/** Their start effects are in the problem's `:init`, so a failure cannot take those back. Throws an `InputError`. */
export function inherit({ world, ledger }: RunState, running: RunningAction[], now: number): void {
  // It refuses what cannot be running, or depends on a past that the problem does not have.
  withRunningActions(world.model, running);
  const started = running.map(({ name, arguments: objects, end, duration = Math.max(end - now, 0) }): Started => {
    const found = world.state.index.actions.find(name, objects);
    if ('fault' in found || found.schema.effects.some(({ at, when }) => at === 'end' && when)) {
      const fault = 'fault' in found ? found.fault : 'the executive cannot take over one with a conditional end effect';
      throw new InputError('unsupported', `running action ${describeActivity({ name, arguments: objects })}: ${fault}`);
    }
    const performance = ledger.draft(found, duration);
    const since = Math.min(end - duration, now);
    ledger.issue(performance, since);
    ledger.open.get(performance.command.id)!.startedAt = since;
    return { ...performance, armed: [], startEffects: [], met: [], satisfied: [] };
  });
  world.resume([], started, world.within, world.constraints, world.broken);
}
