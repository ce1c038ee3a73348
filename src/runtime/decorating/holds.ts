import { startCall } from '../engine/call';
import { passingBodies } from '../engine/passing-on';
import { currentScope, promiseOf } from '../engine/run';
import { Stack } from '../engine/stack';
import { within } from '../reactive/act';
import type { Member } from '../state/member';
import { trampoline } from '../support/trampoline';
import type { AnyFunction } from '../support/values';
import { disguise } from './disguise';

/** A decorated field of one target. */
export interface FieldPlace {
  readonly target: object;
  readonly member: Member;
}

/** Each hold, by its stand-in. */
export const holds = new WeakMap<AnyFunction, Hold>();

/** While the function of `useViewModel` runs: the commands that it has made so far. */
export const making: { commands?: WeakSet<object> } = {};

/** A body that calls the next field's stand-in, so that a command in thousands of fields does not overflow the stack. */
function passingOn(hold: Hold): AnyFunction {
  function passOn(this: unknown, ...args: unknown[]): Promise<unknown> {
    const run = currentScope()!.run!;
    const callNext = (): unknown => run.isAborted || within(run, () => promiseOf(run, hold.original.apply(this, args)));
    return new Promise((resolve) => trampoline(() => resolve(callNext())));
  }
  passingBodies.add(passOn);
  return passOn;
}

/**
 * A decorated field's hold on a function, or on a command's method: calls of `standIn` are calls of the field.
 * Several fields may hold one command. Each new hold then wraps the stand-in of the hold before it.
 */
export class Hold {
  readonly standIn: AnyFunction;
  /** Undefined once the field has let go. The stand-in then only passes calls on. */
  field: FieldPlace | undefined;
  /** Whether the command was in use before it came to this field. */
  isBorrowed = false;
  /** The command, or for a function, the field's target. */
  readonly self: object;
  readonly #isCommand: boolean;
  #original: AnyFunction;
  #earlier: Hold | undefined;
  #stack: Stack | undefined;

  constructor(field: FieldPlace, fn: AnyFunction, self: object) {
    const hold = this as Hold;
    const earlier = holds.get(fn);
    this.field = field;
    this.self = self;
    this.#isCommand = self !== field.target;
    this.#original = fn;
    this.#earlier = earlier && (earlier.#isCommand || earlier.self === self) ? earlier : undefined;

    function execute(this: unknown, ...args: unknown[]): unknown {
      const receiver = hold.#isCommand ? (this ?? self) : self;
      return hold.field ? startCall(hold.stack, receiver, args) : hold.original.apply(receiver, args);
    }

    holds.set((this.standIn = disguise(execute, this.original)), this);
  }

  /** The hold beneath this one. Those that have let go are skipped for good. */
  get earlier(): Hold | undefined {
    while (this.#earlier && !this.#earlier.field) {
      this.#original = this.#earlier.#original;
      this.#earlier = this.#earlier.#earlier;
      this.#stack = undefined;
    }
    return this.#earlier;
  }

  /** The function that the stand-in calls. */
  get original(): AnyFunction {
    return this.earlier?.standIn ?? this.#original;
  }

  /** The field's decorators over that function. Ask only while the field holds. */
  get stack(): Stack {
    const { earlier, field } = this;
    return (this.#stack ??= new Stack(field!.member, field!.target, earlier ? passingOn(this) : this.#original));
  }

  letGo(): void {
    this.field = this.#stack = undefined;
  }

  /**
   * Undoes `letGo`, with the same stand-in, since a button may have kept that. `method` is the command's method as it is now.
   * Returns whether the stand-in now wraps it, and so is to take its place.
   */
  holdAgain(field: FieldPlace, method: AnyFunction): boolean {
    // `innermostOf` also unlinks this hold from the others. If the app has wrapped the method, the wrapper may still call this one.
    const goesOnTop = method !== this.standIn && innermostOf(method) === innermostOf(this.standIn);
    if (goesOnTop) {
      this.#original = method;
      this.#earlier = holds.get(method);
    }
    this.field = field;
    return goesOnTop;
  }
}

/** The function beneath all holds. */
function innermostOf(fn: AnyFunction): AnyFunction {
  return (holdsOn(fn).pop() ?? holds.get(fn))?.original ?? fn;
}

/** The holds that a call of this function passes through, outermost first. */
export function holdsOn(fn: unknown): Hold[] {
  const found: Hold[] = [];
  for (let hold = holds.get(fn as AnyFunction); hold; hold = hold.earlier) if (hold.field) found.push(hold);
  return found;
}
