import { isCancellation } from '../support/errors';
import { noop } from '../support/values';
import type { Call } from './call';
import { Holder, type Work } from './holder';
import type { Parent } from './job';

/** A parent for work that code outside the toolkit awaits. The outcome goes to `promise`, and `parent` ends no sooner. */
export class Branch extends Holder implements Parent {
  child: Work | undefined = undefined;
  readonly promise: Promise<unknown>;
  protected refCount = 1;
  private settle: ((ok: boolean, outcome: unknown) => void) | undefined;

  constructor(
    readonly parent: Parent,
    private readonly onOutcome: (ok: boolean) => void,
  ) {
    super();
    parent.retain();
    this.promise = new Promise((resolve, reject) => (this.settle = (ok, outcome) => (ok ? resolve : reject)(outcome)));
  }

  abort(reason: unknown): void {
    this.promise.catch(noop);
    this.child?.abort(reason);
    this.receive(false, reason);
  }

  receive(ok: boolean, outcome: unknown): void {
    if (!this.settle) return;
    if (!ok && isCancellation(outcome)) this.promise.catch(noop);
    this.settle(ok, outcome);
    this.settle = undefined;
    this.onOutcome(ok);
    this.release();
  }

  noteSource(source: Call): void {
    this.parent.noteSource(source);
  }

  noteStart(runner: Call): void {
    this.parent.noteStart(runner);
  }

  noteAge(asOf: number): void {
    this.parent.noteAge(asOf);
  }

  protected end(): void {
    this.parent.release();
  }
}
