import type { Layer, Member } from '../state/member';
import { atOnce } from '../support/errors';
import { keyOf, keyOfArguments, type Key } from '../support/keys';
import { entryOf, type AnyFunction } from '../support/values';

interface PlacedLayer {
  readonly layer: Layer;
  /** Which of the route's members has it, from the top, and where among that member's layers. */
  readonly level: number;
  readonly place: number;
  /** Its place among all layers, and so among a call's keys. */
  readonly index: number;
}

export function keyFor(layer: Layer, instance: unknown, args: unknown[], label: string): Key {
  if (!layer.key) return layer.comparesCalls ? keyOfArguments(args, label) : undefined;
  const key = layer.key.apply(instance, args);
  return keyOf(args.includes(key) ? key : atOnce(label, 'key', key), label);
}

const loneRoutes = new WeakMap<Member, Route>();

/** The way from a tracked function down to its body. It is the same for all instances of a class. */
export class Route {
  /** A member, and then the wrapped functions beneath it. */
  readonly members: Member[];
  /** Its body, if that is another library's decorator with more of ours beneath it. Those cut a method into several routes. */
  readonly foreignBody: AnyFunction | undefined;
  /** For each member, the index among a call's keys of the topmost `key` at or beneath it, or -1. */
  readonly keyIndexes: number[];
  readonly hasKeys: boolean;
  readonly hasHooks: boolean;
  readonly mustFinish: boolean;
  /** Whether it has `@mustFinish` or `@optimistic`. */
  readonly isWrite: boolean;
  /** The layers that have an `onCall`. */
  readonly watchers: Layer[];
  readonly swallowsCancellation: boolean;
  readonly swallowsErrors: boolean;
  readonly #layers: PlacedLayer[] = [];
  /** The policies from its first layer on, and how many of those come before its body. */
  readonly #policies: PlacedLayer[];
  readonly #ownPolicies: number;
  readonly #start: number;
  #routesAbove: WeakMap<Member, Route> | undefined;

  /** For a method, `body` picks the layers that are on this route. */
  constructor(member: Member, inner?: Route, body?: AnyFunction) {
    const layers = this.#layers;
    const isOwn = ({ layer }: PlacedLayer): boolean => layer.body === body;
    this.members = [member, ...(inner?.members ?? [])];
    this.members.forEach((each, level) =>
      each.layers.forEach((layer, place) => layers.push({ layer, level, place, index: layers.length })),
    );
    const hooks = this.members.flatMap((each) => each.hooks);
    this.#start = Math.max(0, layers.findIndex(isOwn));
    this.#policies = layers.slice(this.#start).filter(({ layer }) => 'openLane' in layer);
    this.#ownPolicies = this.#policies.filter(isOwn).length;
    this.foreignBody = layers.slice(this.#start).every(isOwn) ? undefined : body;
    this.keyIndexes = this.members.map((_, level) => layers.findIndex((placed) => placed.level >= level && placed.layer.key));
    this.hasKeys = layers.some(({ layer }) => layer.key ?? layer.comparesCalls);
    this.mustFinish = this.has('mustFinish');
    this.isWrite = this.has('isWrite');
    this.watchers = layers.map(({ layer }) => layer).filter((layer) => layer.onCall);
    this.hasHooks = hooks.some((hook) => hook.onExecutionStart ?? hook.onExecutionEnd ?? hook.onError);
    this.swallowsCancellation = hooks.length > 0 && hooks.every((hook) => hook.swallowCancelationException !== false);
    this.swallowsErrors = hooks.some((hook) => hook.swallowErrors);
  }

  /** The route of a field or a wrapper, above that of the wrapped function which it holds, if any. */
  static of(member: Member, inner: Route | undefined): Route {
    return entryOf(inner ? (inner.#routesAbove ??= new WeakMap()) : loneRoutes, member, () => new Route(member, inner));
  }

  /** How many policies stand before this body. One that a policy has put in, such as a batch's, passes by foreign decorators. */
  lengthTo(body: AnyFunction): number {
    return body === this.foreignBody ? this.#ownPolicies : this.#policies.length;
  }

  has(trait: keyof Layer): boolean {
    return this.#layers.some(({ layer }) => layer[trait]);
  }

  policyAt(depth: number): PlacedLayer {
    return this.#policies[depth];
  }

  /** A key for each layer. If the arguments are only those at the route's start, the keys above it are unknown and equal no other. */
  keysOf(instance: unknown, args: unknown[], label: string, isFromStart: boolean): Key[] {
    return this.#layers.map(({ layer, index }) =>
      isFromStart && index < this.#start ? Symbol() : keyFor(layer, instance, args, label),
    );
  }
}
