import { fieldOf, type FieldMember } from '../../runtime/decorating/fields';
import { making } from '../../runtime/decorating/holds';
import { actApart } from '../../runtime/reactive/act';
import { isClosing, isWithin, treeOf } from '../../runtime/state/family';
import { targetStateOf, type TargetState } from '../../runtime/state/target';
import { entryOf } from '../../runtime/support/values';

// A dialog may hold its page's command in a decorated field, and the page's own calls then pass the dialog's decorators too.
// Nobody disposes a view-model of `useViewModel`, so it holds such a command only while a component shows it.

/** For each view-model: one token for each component that shows it. */
const shownBy = new WeakMap<TargetState, Set<object>>();
const offScreen = { has: (state: TargetState): boolean => shownBy.get(state)?.size === 0 };
/** For each view-model: the commands that its function has made. */
const ownCommands = new WeakMap<object, WeakSet<object>>();

/** Calls `make`, and notes which commands it makes. Any other command that it puts in a decorated field is borrowed. */
export function withCommandsNoted<T>(make: () => T): T {
  const outer = making.commands;
  const commands = (making.commands = new WeakSet());
  try {
    const vm = make();
    entryOf(ownCommands, Object(vm) as object, () => commands);
    return vm;
  } finally {
    making.commands = outer;
  }
}

/** Makes the view-model, and all that it owns, hold or let go of their borrowed commands. `token` stands for one component. */
export function setShown(vm: object, token: object, isShown: boolean): void {
  const root = targetStateOf(vm);
  const tokens = entryOf(shownBy, root, () => new Set());
  if (isShown) tokens.add(token);
  else tokens.delete(token);
  const tree = new Set(treeOf(root));
  for (const state of tree) {
    for (const member of state.members) {
      const hold = member.borrowedOn?.(state.target);
      if (!hold) continue;
      if (!tokens.size) {
        if (!tree.has(targetStateOf(hold.self)) && !ownCommands.get(vm)?.has(hold.self)) hold.letGo();
      } else if (isShown && !hold.field && !isClosing(state) && !isWithin(state, offScreen)) {
        actApart(() => fieldOf(state.target, member as FieldMember).borrowAgain());
      }
    }
  }
}
