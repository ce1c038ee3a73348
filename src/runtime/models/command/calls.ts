import { isBusy } from '../../api/is-busy';
import { holdsOn } from '../../decorating/holds';
import { keyFor } from '../../engine/route';
import { wrappedFunctions, type Stack } from '../../engine/stack';
import { actApart } from '../../reactive/act';
import { cancelSelected } from '../../selection/cancelling';
import type { Ledger } from '../../state/ledger';
import type { Layer } from '../../state/member';
import type { Tally } from '../../state/tally';
import type { TargetState } from '../../state/target';
import { hasCalls } from '../../state/view';
import { BY_CANCEL } from '../../support/causes';
import type { Key } from '../../support/keys';
import type { AnyFunction } from '../../support/values';
import { wouldDrop } from './dropping';

/** The stack, and those of the wrapped functions beneath it. */
function levelsOf(stack: Stack): Stack[] {
  return stack.inner ? [stack, ...levelsOf(stack.inner)] : [stack];
}

function isClosed({ closedBy }: TargetState): boolean {
  return !!closedBy;
}

/** Changes when another field takes hold of the command. */
function outermostHoldOf({ target }: TargetState): unknown {
  return holdsOn((target as { execute?: unknown }).execute)[0];
}

/**
 * Reads or cancels the calls of a command. With `args`, if a decorator has a `key`, it covers only the calls with the key of
 * those arguments. The decorated fields that hold the command can change at any time, so make a new one for each use.
 */
export class CommandCalls {
  /** The stack of decorators of each decorated field that holds the command, outermost first. With no such field, just `own`. */
  private readonly stacks: Stack[];
  private readonly own: Stack;

  /** `execute` is the command's method as it was made, before any field replaced it. */
  constructor(
    private readonly command: { execute: AnyFunction },
    execute: AnyFunction,
    private readonly args?: unknown[],
  ) {
    const held = holdsOn(command.execute).map(({ stack }) => stack);
    this.own = wrappedFunctions.get(execute)!;
    this.stacks = held.length ? held : [this.own];
  }

  get isExecuting(): boolean {
    const keyed = this.keyed();
    return keyed ? keyed.ledger.readKey(keyed.key, hasCalls) : isBusy(this.command);
  }

  /**
   * Whether a call made now would be refused because its target is disposed, or dropped by a policy such as `@dropWhileBusy`. The
   * app's `canExecute` is not asked.
   */
  get wouldBeRefused(): boolean {
    // A dialog takes hold only after its first render, and its button must then follow the dialog's policies too.
    this.own.ledger.owner.read(outermostHoldOf);
    return this.stacks.some((stack) =>
      levelsOf(stack).some(
        ({ ledger }) =>
          ledger.owner.read(isClosed) ||
          ledger.member.layers.some((layer) => layer.dropsAt && this.isDroppedBy(stack, ledger, layer)),
      ),
    );
  }

  /** Reads the error or the progress of these calls, observably. `get` picks which. */
  read<T>(get: (tally: Tally) => T | undefined): T | undefined {
    const keyed = this.keyed();
    if (keyed) return keyed.ledger.readKey(keyed.key, get);
    const field = this.stacks[this.stacks.length - 1];
    // The command and its field both record each call, so `reset` of either clears what is shown. But only the field knows
    // the keys, by which one row's failure stays after another row's success.
    if (!this.keyLayerOf(field) && this.own.ledger.read(get) === undefined) return undefined;
    return field.ledger.read(get);
  }

  cancel(): void {
    actApart(() => {
      const isByKey = !!this.keyed();
      // Outermost first. If an inner field with `@trackAsync` were cancelled first, it would resolve to `undefined`, and the
      // outer field would record a success.
      for (const stack of new Set([...this.stacks, this.own])) {
        const only = this.keyIn(stack);
        const { ledger } = stack;
        if (only || !isByKey) cancelSelected({ state: ledger.owner, named: [ledger], rest: [] }, only, BY_CANCEL.text);
      }
    });
  }

  /**
   * The ledger and key under which the calls for `args` are counted: those of the innermost field that has a decorator with a
   * `key`. Undefined if there is no such field, or no `args`.
   */
  private keyed(): { ledger: Ledger; key: Key } | undefined {
    const stack = this.args && this.stacks.filter((each) => this.keyLayerOf(each)).pop();
    return stack && { ledger: stack.ledger, key: this.keyIn(stack)!.key };
  }

  /** The topmost decorator with a `key`, which is the one that `stateOf` goes by. */
  private keyLayerOf({ route }: Stack): Layer | undefined {
    return route.members.flatMap(({ layers }) => layers).find((layer) => layer.key);
  }

  private keyIn(stack: Stack): { key: Key } | undefined {
    const layer = this.args && this.keyLayerOf(stack);
    return layer && { key: this.keyFor(stack, layer) };
  }

  private keyFor({ ledger: { member, owner, label } }: Stack, layer: Layer): Key {
    return keyFor(layer, member.passesThis ? this.command : owner.target, this.args ?? [], label);
  }

  private isDroppedBy(stack: Stack, ledger: Ledger, layer: Layer): boolean {
    // With no `args`, the key can be computed only if its function takes none, as when it returns the id of the view-model's own
    // row.
    if (!this.args && layer.key?.length) return false;
    try {
      return wouldDrop(ledger, layer, this.keyFor(stack, layer));
    } catch {
      // The `key` function has thrown: it needs arguments after all, or is faulty. Leave the command enabled, since a faulty key
      // fails the call with an error that tells why.
      return false;
    }
  }
}
