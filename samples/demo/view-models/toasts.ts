import { makeAutoObservable } from 'mobx';
import { currentRun, latestOnly, stoppable } from 'underway';

class Toasts {
  messages: string[] = [];

  constructor() {
    makeAutoObservable(this);
  }

  @latestOnly()
  @stoppable()
  async show(message: string) {
    this.messages = [...this.messages.slice(-2), message];
    await currentRun().sleep(5000);
    this.messages = [];
  }
}

export const toasts = new Toasts();

/** The one `onError` of the app. An error reaches it once, however many calls share it. */
export function toast(error: unknown) {
  void toasts.show(error instanceof Error ? error.message : 'Something went wrong');
}
