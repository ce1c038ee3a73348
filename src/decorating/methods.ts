import { entryOf, isObject, type AnyFunction } from '../support/values';
import { context } from '../reactive/act';
import { startCall } from '../engine/call';
import { Handover } from '../engine/handover';
import type { Layer, Member } from '../state/member';
import { ownerOf } from '../state/target';
import { reactivity } from '../reactive/framework';
import { Route } from '../engine/route';
import { disguise } from './disguise';

function handingOver(method: AnyFunction, handovers: WeakMap<object, Handover>): AnyFunction {
  return function (this: object, ...args) {
    entryOf(handovers, this, () => new Handover()).enter(context.run!);
    return method.apply(this, args);
  };
}

/** A decorated method. Each run of adjacent toolkit decorators shares one stand-in function. */
export class MethodMember implements Member {
  readonly layers: Layer[] = [];
  private standIn: AnyFunction | undefined;
  /** By target: the way into `standIn`, once another library's decorator and one of ours stand above it. */
  private handovers: WeakMap<object, Handover> | undefined;

  constructor(
    readonly name: Member['name'],
    readonly isStatic: boolean,
    private readonly label: string,
  ) {}

  /** Puts a layer on top of `method`, and returns the function to take its place. */
  add(layer: Layer, method: AnyFunction): AnyFunction {
    if (method === this.standIn) layer.body = this.layers[0].body;
    else this.standIn = this.createStandIn(method, (layer.body = this.handovers ? handingOver(method, this.handovers) : method));
    this.layers.unshift(layer);
    return this.standIn;
  }

  private createStandIn(method: AnyFunction, body: AnyFunction): AnyFunction {
    const member = this as MethodMember;
    const handovers = (this.handovers = new WeakMap<object, Handover>());
    const routes = new WeakMap<object, Route>();

    function standIn(this: object, ...args: unknown[]): Promise<unknown> {
      let route = routes.get(this);
      if (!route) {
        if (!isObject(this)) {
          return Promise.reject(
            new TypeError(`${member.label}: called without its instance; bind it, or call it from an arrow function`),
          );
        }
        routes.set(this, (route = new Route(ownerOf(this).trackerOf(member), body)));
      }
      return (member.standIn !== standIn && handovers.get(this)?.carryOn(route, this, args)) || startCall(route, this, args);
    }

    // Decorators beneath ours may have left their marks on the function.
    Object.assign(standIn, method);
    for (const key of Reflect.getOwnMetadataKeys(method))
      Reflect.defineMetadata(key, Reflect.getOwnMetadata(key, method), standIn);
    if (/Generator/.test(method.constructor.name)) reactivity?.markDriven(standIn);
    return disguise(standIn, method);
  }
}
