// Each line with a comment must be refused in those words.
import { coalesce, limit, trackAsync } from 'underway';

export class Vm {
  @trackAsync() sync() {} // must return a promise or a generator

  @coalesce bare() {} // must return a promise or a generator

  @limit({ concurrency: 1, key: (id) => id, maxQeue: 1 }) async misspelt(_id: number) {} // 'maxQeue' does not exist

  @trackAsync({ onError: (error) => error, swalow: true }) async misspeltToo() {} // 'swalow' does not exist

  @limit(1) count = 1; // must hold a function or a command

  @coalesce({ key: (id: string) => id }) async wrongKey(_id: number) {} // do not fit the member's

  @coalesce({ key: (id: string) => id }) wrongField = async (_id: number) => {}; // do not fit the member's
}
