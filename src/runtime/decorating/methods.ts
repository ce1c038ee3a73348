import { startCall, type Callee } from '../engine/call';
import { isFlow } from '../engine/generator';
import { Handover } from '../engine/handover';
import { Route } from '../engine/route';
import { currentScope } from '../engine/run';
import { framework } from '../reactive/framework';
import { byStandIn, Member, type Layer } from '../state/member';
import { copyMetadata } from '../state/metadata';
import { targetStateOf } from '../state/target';
import { entryOf, isObject, type AnyFunction } from '../support/values';
import { disguise } from './disguise';

function handingOver(method: AnyFunction, handovers: WeakMap<object, Handover>): AnyFunction {
  return function (this: object, ...args) {
    entryOf(handovers, this, () => new Handover()).enter(currentScope()!.run!);
    return method.apply(this, args);
  };
}

/** A decorated method. Each run of adjacent toolkit decorators shares one stand-in function. */
export class MethodMember extends Member {
  override passesThis = true;
  /** For a static method: the class that declares it, on which it runs if it is called with no `this`. */
  homeClass: object | undefined;
  #isFlow = false;
  #standIn: AnyFunction | undefined;
  /** By target: the way into `standIn`, once another library's decorator and one of ours stand above it. */
  #handovers: WeakMap<object, Handover> | undefined;

  constructor(
    name: Member['name'],
    isStatic: boolean,
    private readonly label: string,
  ) {
    super(name, isStatic);
  }

  override is(_target: object, value: object): boolean {
    return value === this.#standIn;
  }

  /** Puts a layer on top of `method`, and returns the function to take its place. */
  addAbove(method: AnyFunction, layer: Layer): AnyFunction {
    if (method === this.#standIn) layer.body = this.layers[0].body;
    else
      this.#standIn = this.#createStandIn(method, (layer.body = this.#handovers ? handingOver(method, this.#handovers) : method));
    this.addLayer(layer);
    return this.#standIn;
  }

  #createStandIn(method: AnyFunction, body: AnyFunction): AnyFunction {
    const member = this as MethodMember;
    const handovers = (this.#handovers = new WeakMap<object, Handover>());
    let route: Route | undefined;

    function standIn(this: object, ...args: unknown[]): Promise<unknown> {
      if (!isObject(this)) {
        if (member.homeClass) return standIn.apply(member.homeClass, args);
        return Promise.reject(
          new TypeError(`${member.label}: called without its instance; bind it, or call it from an arrow function`),
        );
      }
      route ??= new Route(member, undefined, body);
      const callee: Callee = {
        route,
        body,
        isFlow: member.#isFlow,
        ledger: targetStateOf(this).ledgerOf(member),
        inner: undefined,
      };
      return (member.#standIn !== standIn && handovers.get(this)?.carryOn(callee, this, args)) || startCall(callee, this, args);
    }

    byStandIn.set(standIn, this);
    // Decorators beneath ours may have left their marks on the function.
    Object.assign(standIn, method);
    copyMetadata(method, standIn);
    if ((this.#isFlow ||= isFlow(method))) framework.markDriven?.(standIn);
    return disguise(standIn, method);
  }
}
