import { startCall } from '../engine/call';
import { Stack, wrappedFunctions } from '../engine/stack';
import { framework } from '../reactive/framework';
import { Member, type Layer, type MemberName } from '../state/member';
import type { AnyFunction } from '../support/values';
import { disguise } from './disguise';

type TrackedFunction = (...args: unknown[]) => Promise<unknown>;

/** The member that a wrapped function is. */
export class WrapperMember extends Member {
  override passesThis = true;

  /** `fn` is what it wraps on every target, if that is the same. */
  constructor(
    name: MemberName,
    layer: Layer,
    private readonly fn?: AnyFunction,
  ) {
    super(name);
    this.addLayer(layer);
  }

  override innerOf(_target: object): AnyFunction | undefined {
    return this.fn;
  }
}

/**
 * Makes a function whose calls are those of `member` of `target`, or else of the function itself.
 * Wrapping one that is tracked already makes a single stack of both, whose calls count in each.
 */
export function track(fn: AnyFunction, member: Member, target?: object): TrackedFunction {
  function execute(this: unknown, ...args: unknown[]): Promise<unknown> {
    return startCall(stack, this, args);
  }

  const stack = new Stack(member, target ?? execute, fn);
  wrappedFunctions.set(execute, stack);
  return execute;
}

/** Makes a tracked function that is its own target. */
export function wrap(fn: AnyFunction, layer: Layer): TrackedFunction {
  const wrapped = track(fn, new WrapperMember(fn.name || 'anonymous', layer, fn));
  framework.markTarget?.(wrapped);
  return disguise(wrapped, fn);
}
