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
  protected abstract reasons: number;

  abstract receive(ok: boolean, outcome: unknown): void;
  protected abstract end(): void;

  /** Puts off the end until a matching `release`. */
  keep(): void {
    this.reasons++;
  }

  release(): void {
    if (!--this.reasons) this.end();
  }
}
