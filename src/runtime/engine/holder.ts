/** Work beneath a holder: a job, or at the bottom a run. */
export interface Work {
  abort(reason: unknown): void;
}

/**
 * What has work beneath it. Two things come up from that work, because a cancelled body goes on running:
 * the outcome, and the real end.
 */
export abstract class Holder {
  /** The work whose outcome counts. */
  abstract child: Work | undefined;
  /** Reasons not to have ended yet. It starts at 1, for having no outcome. */
  protected abstract refCount: number;

  abstract receive(ok: boolean, outcome: unknown): void;
  protected abstract end(): void;

  /** Puts off the end until a matching `release`. */
  retain(): void {
    this.refCount++;
  }

  release(): void {
    if (!--this.refCount) this.end();
  }
}
