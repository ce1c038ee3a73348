import { laneOf } from '../engine/job';
import type { Memory } from '../engine/policy';
import type { Ledger } from '../state/ledger';
import type { Layer } from '../state/member';
import type { TargetState } from '../state/target';
import { withInner, type Selection } from './select';

export interface Remembering {
  layer: Layer;
  memory: Memory;
  label: string;
}

/** The caches of what was selected, and the other policies that remember calls. */
export function memoriesOf({ state, named }: Selection): Remembering[] {
  // Also of members that an instance has never called, whose cache may be that of the class.
  const mayRemember = (each: TargetState): Ledger[] =>
    each.members
      .filter((member) => member.innerOf ?? member.layers.some((layer) => layer.comparesCalls))
      .map((member) => each.ledgerOf(member));
  return (named ?? state.tree.flatMap(mayRemember))
    .flatMap(withInner)
    .flatMap((ledger) =>
      ledger.member.layers.flatMap((layer, place) =>
        layer.comparesCalls ? { layer, memory: laneOf(ledger, place) as Memory, label: ledger.label } : [],
      ),
    );
}
