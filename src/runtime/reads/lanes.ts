import { laneOf, type Lane } from '../engine/job';
import type { Flights } from '../policies/parts/flights';
import { withInner, type Selection } from '../selection/select';
import { treeOf } from '../state/family';
import type { Ledger } from '../state/ledger';
import type { Layer } from '../state/member';
import type { TargetState } from '../state/target';

export interface FoundLane {
  layer: Layer;
  lane: Lane & Flights;
  label: string;
}

/** The lanes of what was selected whose layers pass the test. */
export function lanesOf({ state, named }: Selection, test: (layer: Layer) => unknown): FoundLane[] {
  // Also of members that an instance has never called, whose lane may be that of the class.
  const ledgersToSearch = (each: TargetState): Ledger[] =>
    each.members.filter((member) => member.innerOf ?? member.layers.some(test)).map((member) => each.ledgerOf(member));
  return (named ?? treeOf(state).flatMap(ledgersToSearch))
    .flatMap(withInner)
    .flatMap((ledger) =>
      ledger.member.layers.flatMap((layer, place) =>
        test(layer) ? { layer, lane: laneOf(ledger, place) as Lane & Flights, label: ledger.label } : [],
      ),
    );
}

/** The caches of what was selected, and the other policies that compare calls. */
export function sharingLanesOf(selection: Selection): FoundLane[] {
  return lanesOf(selection, (layer) => layer.comparesCalls);
}
