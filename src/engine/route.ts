import { atOnce } from '../support/errors';
import { keyOf, keyOfArguments, type Key } from '../support/keys';
import type { AnyFunction } from '../support/values';
import type { Lanes } from './lane-per-key';
import type { Layer } from '../state/member';
import type { Tracker } from '../state/ledger';

/** A layer as it applies to one target. */
export interface Step {
  readonly layer: Layer;
  readonly tracker: Tracker;
  readonly lanes: Lanes | undefined;
  /** Its place among the member's steps, and so among a call's keys. */
  readonly index: number;
}

/** A member's steps, top first, followed by those of the wrapped functions beneath it. */
export function stepsOf(top: Tracker): Step[] {
  const steps: Step[] = [];
  for (let tracker: Tracker | undefined = top; tracker; tracker = tracker.member.innerOf?.(tracker.owner.target)) {
    for (const layer of tracker.member.layers) {
      steps.push({ layer, tracker, lanes: layer.lanesOf?.(tracker.owner.target), index: steps.length });
    }
  }
  return steps;
}

export function keyFor({ layer, tracker }: Step, instance: unknown, args: unknown[]): Key {
  if (!layer.key) return layer.comparesCalls ? keyOfArguments(args, tracker.label) : undefined;
  const key = layer.key.apply(instance, args);
  return keyOf(args.includes(key) ? key : atOnce(tracker.label, 'key', key), tracker.label);
}

/** The way from a tracked function down to its body, worked out once for each target. */
export class Route {
  readonly steps: Step[];
  /** The policies from its start on. */
  readonly policies: Step[];
  /** How many of them come before its body. Another library's decorator cuts a method's steps into several routes. */
  readonly length: number;
  /** False when such a decorator stands between this route and the real body. */
  readonly reachesBody: boolean;
  /** The index of its first step. */
  readonly start: number;
  /** The trackers that count a call, innermost first, each with the index of its topmost `key` or -1. */
  readonly counters: { tracker: Tracker; keyIndex: number }[];
  readonly isAsync: boolean;
  readonly hasKeys: boolean;
  readonly hasHooks: boolean;
  readonly admits: (() => unknown)[];
  readonly swallowsCancellation: boolean;
  readonly swallowsErrors: boolean;

  /** With `passesThis`, the `this` of each call stands in for the instance: a wrapped function has none. */
  constructor(
    readonly tracker: Tracker,
    readonly body: AnyFunction,
    readonly passesThis = false,
  ) {
    const steps = (this.steps = stepsOf(tracker));
    const isOnRoute = ({ layer }: Step): boolean => (layer.body ?? body) === body;
    const hooks = steps.flatMap((step) => step.layer.tracking ?? []);
    this.start = steps.findIndex(isOnRoute);
    this.policies = steps.slice(this.start).filter((step) => step.lanes);
    this.length = this.policies.filter(isOnRoute).length;
    this.reachesBody = isOnRoute(steps[steps.length - 1]);
    this.counters = steps
      .filter((step) => step.tracker !== steps[step.index - 1]?.tracker)
      .map((first) => ({
        tracker: first.tracker,
        keyIndex: steps.findIndex((step) => step.index >= first.index && step.layer.key),
      }))
      .reverse();
    this.isAsync = body.constructor.name === 'AsyncFunction';
    this.hasKeys = steps.some(({ layer }) => layer.key ?? layer.comparesCalls);
    this.hasHooks = hooks.some((hook) => hook.onExecutionStart ?? hook.onExecutionEnd);
    this.admits = steps.flatMap((step) => step.layer.admit ?? []);
    this.swallowsCancellation = hooks.length > 0 && hooks.every((hook) => hook.swallowCancelationException !== false);
    this.swallowsErrors = hooks.some((hook) => hook.swallowErrors);
  }
}
