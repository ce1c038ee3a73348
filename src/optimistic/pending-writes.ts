import { CallFinder } from '../engine/nesting';
import type { Run } from '../engine/run';
import type { Read, Writes } from '../reads/read';
import { atOnce, misuse, safely } from '../support/errors';

export const writeCalls = /* @__PURE__ */ new CallFinder((call) => call.route.has('isWrite'));

/** One `change(read, update)`. */
export interface Update {
  /** The id of its call. */
  readonly order: number;
  readonly subjects: unknown[];
  readonly fn: (value: unknown) => unknown;
  readonly where: string;
  hasSucceeded?: boolean;
  /** Whether a load has begun since its success, whose result will have it. */
  isLoading?: boolean;
  /** What `fn` was last given, and what it gave. */
  last?: [input: unknown, output: unknown];
}

/** The writes that affect one resource, list or poll: their updates, and the loads that they put off. */
export class PendingWrites implements Writes {
  /** In call order. */
  private updates: Update[] = [];
  private unsettled = 0;
  private isPutOff = false;
  /** Whether what is loaded may differ from what the server has once the writes have ended. */
  private isInDoubt = false;

  private constructor(private readonly read: Read) {}

  static of(read: Read): PendingWrites {
    return (read.writes ??= new PendingWrites(read)) as PendingWrites;
  }

  /**
   * Returns the function that ends a write; `isUnsure` says that it may or may not have reached the server.
   * If the read's own load has made the write, the two do not count as overlapping, or each would bring the other on without end.
   */
  hold(isFromLoad: boolean): (isUnsure: boolean, isForgotten: boolean) => void {
    const { read } = this;
    const uncache = read.model.content?.uncache?.();
    this.unsettled++;
    if (read.isLoading && !isFromLoad) {
      if (read.model.abortRepeat()) this.isPutOff = true;
      else this.isInDoubt = true;
    }
    return (isUnsure, isForgotten) => {
      read.distrustCaches();
      uncache?.();
      this.isInDoubt ||= isUnsure && !isForgotten && !isFromLoad;
      if (--this.unsettled) return;
      if (this.isPutOff || this.isInDoubt) read.invalidate();
      this.reset();
    };
  }

  /** Returns the function that ends the update, as kept or as undone. */
  add(update: Update): (isKept: boolean) => void {
    const { updates } = this;
    const content = this.read.model.content!;
    const loaded = content.loaded();
    let index = updates.length;
    while (index && updates[index - 1].order > update.order) index--;
    // Now, so that a mistake fails the call that has made it.
    if (loaded && update.subjects.includes(loaded.subject))
      this.run(update, this.pass(updates.slice(0, index), loaded.subject, loaded.value));
    updates.splice(index, 0, update);
    content.touch();
    return (isKept) => {
      update.hasSucceeded = isKept;
      if (!isKept) this.drop((each) => each === update);
      this.fold();
    };
  }

  putsOff(): boolean {
    return this.unsettled > 0 && (this.isPutOff = true);
  }

  noteStart(): void {
    this.isInDoubt ||= this.unsettled > 0;
    for (const update of this.updates) update.isLoading = update.hasSucceeded;
  }

  noteEnd(isReplaced: boolean): void {
    if (isReplaced) this.drop((update) => update.isLoading);
    this.fold();
  }

  noteSet(run?: Run): void {
    // From a write's own body it is the server's answer, which takes the place of that call's updates.
    const own = run ? writeCalls.all([run]).map(({ id }) => id) : [];
    this.drop((update) => update.hasSucceeded || own.includes(update.order));
  }

  show<T>(subject: unknown, value: T): T {
    return this.pass(this.updates, subject, value) as T;
  }

  reset(): void {
    this.isPutOff = this.isInDoubt = false;
  }

  private drop(test: (update: Update) => unknown): void {
    if (!this.updates.some(test)) return;
    this.updates = this.updates.filter((update) => !test(update));
    this.read.model.content!.touch();
  }

  /** With no load in flight, every later one will have the writes that have succeeded. So their updates can join the loaded value. */
  private fold(): void {
    const { updates, read } = this;
    if (read.isLoading || !updates[0]?.hasSucceeded) return;
    const unsettled = updates.findIndex((update) => !update.hasSucceeded);
    const done = updates.splice(0, unsettled < 0 ? updates.length : unsettled);
    const loaded = read.model.content!.loaded();
    const value = loaded && this.pass(done, loaded.subject, loaded.value);
    if (value !== loaded?.value) read.model.content!.store(value);
  }

  private pass(updates: Update[], subject: unknown, value: unknown): unknown {
    for (const update of updates) {
      if (!update.subjects.includes(subject)) continue;
      if (!update.last || !Object.is(update.last[0], value)) {
        // One that throws for a later value is reported once, and left out.
        update.last = [value, value];
        safely(() => this.run(update, value));
      }
      value = update.last[1];
    }
    return value;
  }

  private run(update: Update, input: unknown): void {
    const { fn, where } = update;
    const output = atOnce(where, 'an update', fn(input));
    if (output === undefined && input !== undefined && fn.length)
      misuse(where, 'an update must return the new value, and leave the old one as it is');
    this.read.model.content!.check(output, where);
    update.last = [input, output];
  }
}
