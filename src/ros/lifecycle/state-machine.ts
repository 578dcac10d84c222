/** The states and transitions of a managed ROS 2 node, with the ids and labels of lifecycle_msgs and rcl_lifecycle. */

export const LIFECYCLE_STATES = {
  unknown: 0,
  unconfigured: 1,
  inactive: 2,
  active: 3,
  finalized: 4,
  configuring: 10,
  cleaningup: 11,
  shuttingdown: 12,
  activating: 13,
  deactivating: 14,
  errorprocessing: 15,
} as const;

export type LifecycleState = keyof typeof LIFECYCLE_STATES;
export type LifecycleRequest = 'configure' | 'cleanup' | 'activate' | 'deactivate' | 'shutdown';

export interface LifecycleTransition {
  id: number;
  label: LifecycleRequest | 'transition_success' | 'transition_failure' | 'transition_error';
  start: LifecycleState;
  goal: LifecycleState;
}

/** The three ways out of a transition state. */
function exits(
  start: LifecycleState,
  id: number,
  onSuccess: LifecycleState,
  onFailure: LifecycleState,
  onError: LifecycleState = 'errorprocessing',
): LifecycleTransition[] {
  return [
    { id, label: 'transition_success', start, goal: onSuccess },
    { id: id + 1, label: 'transition_failure', start, goal: onFailure },
    { id: id + 2, label: 'transition_error', start, goal: onError },
  ];
}

export const LIFECYCLE_TRANSITIONS: LifecycleTransition[] = [
  { id: 1, label: 'configure', start: 'unconfigured', goal: 'configuring' },
  ...exits('configuring', 10, 'inactive', 'unconfigured'),
  { id: 2, label: 'cleanup', start: 'inactive', goal: 'cleaningup' },
  ...exits('cleaningup', 20, 'unconfigured', 'inactive'),
  { id: 3, label: 'activate', start: 'inactive', goal: 'activating' },
  ...exits('activating', 30, 'active', 'inactive'),
  { id: 4, label: 'deactivate', start: 'active', goal: 'deactivating' },
  ...exits('deactivating', 40, 'inactive', 'active'),
  { id: 5, label: 'shutdown', start: 'unconfigured', goal: 'shuttingdown' },
  { id: 6, label: 'shutdown', start: 'inactive', goal: 'shuttingdown' },
  { id: 7, label: 'shutdown', start: 'active', goal: 'shuttingdown' },
  ...exits('shuttingdown', 50, 'finalized', 'finalized'),
  ...exits('errorprocessing', 60, 'unconfigured', 'finalized', 'finalized'),
];

export function transitionsFrom(state: LifecycleState): LifecycleTransition[] {
  return LIFECYCLE_TRANSITIONS.filter(({ start }) => start === state);
}
