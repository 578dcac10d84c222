import type { Position } from './model';

/** Input that is wrong, or that asks for more than the planner handles. `message` is ready to print. */
export class InputError extends Error {
  constructor(
    readonly status: 'invalid_input' | 'unsupported',
    message: string,
    readonly position?: Position,
  ) {
    super(position ? `${position.file}:${position.line}:${position.column}: ${message}` : message);
    this.name = 'InputError';
  }
}
