import { makeAutoObservable } from 'mobx';
import { currentRun, isCancelled, latestOnly, stoppable, trackAsync } from 'underway';

class Toasts {
  readonly messages = new Set<string>();

  constructor() {
    makeAutoObservable(this);
  }

  @trackAsync()
  @latestOnly({ key: (message: string) => message })
  @stoppable()
  async show(message: string) {
    this.messages.add(message);
    await currentRun().sleep(6000);
    this.messages.delete(message);
  }
}

export const toasts = new Toasts();

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : 'Something went wrong');

/** The one `onError` of the app. An error reaches it once, however many calls share it. */
export function toast(error: unknown) {
  void toasts.show(messageOf(error));
}

/** For a request's `catch`: makes its error say what the user was doing. */
export function failedTo(action: string) {
  return (cause: unknown): never => {
    throw isCancelled(cause) ? cause : new Error(`Could not ${action}. ${messageOf(cause)}`, { cause });
  };
}
