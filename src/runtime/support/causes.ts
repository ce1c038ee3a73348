import { AddFields } from './add-fields';
import { CancelledError, type CancelReason } from './errors';
import { isObject } from './values';

/** Why the toolkit has cancelled a call. */
export interface Cause {
  /** Finishes the sentence "Shelf.load was cancelled: …". */
  readonly text: string;
  /** Default `'cancelled'`. */
  readonly reason?: CancelReason;
  /** Whether the app has named this very call or its member, or has given it the signal. */
  readonly isNamed?: boolean;
  /** Whether all calls of a target were cancelled together, as by `dispose`. */
  readonly isTargetWide?: boolean;
  /** The id of the call that has replaced this one. That call ignores the cancellation, should it return through its caller. */
  readonly replacedBy?: number;
  /** The id of the call whose own tracker has thrown it. */
  readonly thrownBy?: number;
}

class WithCause extends AddFields {
  readonly #cause: Cause;

  constructor(error: CancelledError, cause: Cause) {
    super(error);
    this.#cause = cause;
  }

  static read(error: unknown): Cause | undefined {
    return isObject(error) && #cause in error ? error.#cause : undefined;
  }
}

/** Undefined unless the error is a cancellation that the toolkit has made. */
export function causeOf(error: unknown): Cause | undefined {
  return WithCause.read(error);
}

/** The error for a cancelled call of the member with this label. */
export function cancellation(label: string, cause: Cause): CancelledError {
  const error = new CancelledError(cause.reason, `${label} was cancelled: ${cause.text}`);
  new WithCause(error, cause);
  return error;
}

export function targetWide(text: string): Cause {
  return { text, isTargetWide: true };
}

export function byNewerCall(replacedBy?: number): Cause {
  return { text: 'a newer call replaced it', reason: 'superseded', replacedBy };
}

export const BY_CANCEL: Cause = { text: 'cancel() was called', isNamed: true };
export const DISPOSED = 'its target was disposed';
export const RESET = 'reset() was called';
export const UNMOUNTED = 'its component was unmounted or hidden';
