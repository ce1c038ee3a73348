// Each line with a comment must be refused in those words.
import { coalesce, limit, PagedList, trackAsync, type Change, type Resource } from 'underway';

export class Vm {
  @trackAsync() sync() {} // must return a promise or a generator

  @coalesce bare() {} // must return a promise or a generator

  @limit({ concurrency: 1, key: (id) => id, maxQeue: 1 }) async misspelt(_id: number) {} // 'maxQeue' does not exist

  @trackAsync({ onError: (error) => error, swalow: true }) async misspeltToo() {} // 'swalow' does not exist

  @limit(1) count = 1; // must hold a function or a command

  @coalesce({ key: (id: string) => id }) async wrongKey(_id: number) {} // do not fit the member's

  @coalesce({ key: (id: string) => id }) wrongField = async (_id: number) => {}; // do not fit the member's
}

export function apply(change: Change, list: PagedList<Date>, days: Resource<Date[]>, row: { liked: boolean }) {
  change(list, (rows: Date[]) => rows.slice(1)); // 'readonly Date[]' is 'readonly' and cannot be assigned to the mutable type
  change(days, (all) => all.length); // 'number' is not assignable to type 'Date[]'
  change(row, { likd: true }); // 'likd' does not exist
}
