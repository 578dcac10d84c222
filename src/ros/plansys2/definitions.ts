/** What we use of plansys2_msgs, from 2.0.9 to 4. */
import { InstalledType, TIME_SHAPE, type Shape } from '../optional/installed-type';
import type { Rclnodejs } from '../rclnodejs';

export const PLANSYS2_PACKAGE = 'plansys2_msgs';

const VERDICT: Shape = { success: 'bool', error_info: 'string' };
const FILES: Shape = { domain: 'string', problem: 'string' };
const PLAN: Shape = {
  items: [{ time: 'number', action: 'string', duration: 'number' }],
  'stamp?': TIME_SHAPE,
  'has_end?': 'bool',
  'end?': 'number',
  'has_cost?': 'bool',
  'cost?': 'number',
};

const SHAPES = {
  'srv/GetPlan': { request: FILES, response: { ...VERDICT, plan: PLAN } },
  'srv/GetPlanArray': { request: FILES, response: { ...VERDICT, plan_array: { plan_array: [PLAN] } } },
  'srv/ValidateDomain': { request: { domain: 'string' }, response: VERDICT },
  'srv/GetDomain': { response: { ...VERDICT, domain: 'string' } },
  'srv/GetProblem': { response: { ...VERDICT, problem: 'string', 'stamp?': TIME_SHAPE } },
  'srv/AffectNode': {
    request: { node: { node_type: 'number', name: 'string', parameters: [{ name: 'string' }], value: 'number' } },
    response: VERDICT,
  },
  'msg/ActionExecution': {
    type: 'number',
    node_id: 'string',
    'request_id?': 'string',
    action: 'string',
    arguments: ['string'],
    success: 'bool',
    completion: 'number',
    status: 'string',
    'planned_duration?': 'number',
  },
  'msg/ActionPerformerStatus': {
    state: 'number',
    action: 'string',
    specialized_arguments: ['string'],
    node_name: 'string',
  },
} satisfies Record<string, Shape>;

/** How each of their services answers. */
export interface ServiceVerdict {
  success: boolean;
  error_info: string;
}

/** Throws an `InterfaceError`. */
export function plansys2Type(ros: Rclnodejs, name: keyof typeof SHAPES): InstalledType {
  return new InstalledType(ros, `${PLANSYS2_PACKAGE}/${name}`, SHAPES[name]);
}
