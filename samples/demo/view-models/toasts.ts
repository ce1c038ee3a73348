import { makeAutoObservable } from 'mobx';
import { currentRun, handleErrors, isCancelled, latestOnly, stoppable } from 'underway';

class Toasts {
  readonly messages = new Set<string>();

  constructor() {
    makeAutoObservable(this);
  }

  @latestOnly({ key: (message: string) => message })
  @stoppable()
  async show(message: string) {
    this.messages.add(message);
    await currentRun().sleep(6000);
    this.messages.delete(message);
  }
}

export const toasts = new Toasts();

export function messageOf(error: unknown) {
  if (!(error instanceof Error)) return 'Something went wrong';
  return error.name === 'TimeoutError' ? 'The server did not answer' : error.message;
}

/** The app's error handler. An error reaches it once, however many calls share it. */
export function toast(error: unknown) {
  void toasts.show(messageOf(error));
}

/** For targets whose panel shows their error. Only the nearest handler hears a failure, so this one keeps it from `toast`. */
export function withoutToasts(...targets: object[]) {
  for (const target of targets) handleErrors(target, () => {});
}

/** For a request's `catch`: makes its error say what the user was doing. */
export function failedTo(action: string) {
  return (cause: unknown): never => {
    throw isCancelled(cause) ? cause : new Error(`Could not ${action}. ${messageOf(cause)}`, { cause });
  };
}
