import { isCancelled } from '../support/errors';
import { noop } from '../support/values';
import type { Call } from './call';
import { descend, type Parent, type Request, type Work } from './job';

/** Work for code that is not the toolkit's to await. Its outcome goes to `promise`; its holder does not end before it. */
export class Branch implements Parent {
  child: Work | undefined = undefined;
  open = 0;
  readonly promise: Promise<unknown>;
  private resolve!: (value: unknown) => void;
  private reject!: (error: unknown) => void;

  constructor(
    private readonly holder: Parent,
    private readonly onOutcome: () => void,
  ) {
    this.promise = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
  }

  start(request: Request, depth: number): void {
    this.holder.open++;
    descend(request, depth, this);
  }

  abort(reason: unknown): void {
    this.promise.catch(noop);
    this.child?.settle(false, reason);
    this.reject(reason);
  }

  receive(ok: boolean, outcome: unknown): void {
    this.onOutcome();
    if (!ok && isCancelled(outcome)) this.promise.catch(noop);
    (ok ? this.resolve : this.reject)(outcome);
  }

  hear(source: Call | undefined, runner?: Call): void {
    this.holder.hear(source, runner);
  }

  release(): void {
    if (!--this.open) this.holder.release();
  }
}
