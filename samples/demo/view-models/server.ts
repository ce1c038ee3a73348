import { makeAutoObservable } from 'mobx';
import { mustFinish, optimistic, own, queueLatest, resource } from 'underway';
import type { Api } from '../../api';
import type { Settings } from '../../server';
import { failedTo, withoutToasts } from './toasts';

export interface Connection {
  readonly isOnline: boolean;
  /** Changes when anybody has changed the books. */
  readonly version: number | undefined;
}

export class ServerVm implements Connection {
  /** A switch here. An app of your own would follow the window's `online` and `offline` events. */
  isOnline = true;
  readonly status = own(
    this,
    resource(
      () => 'status',
      (_key, run) => this.api.status(run.signal),
      { every: 1000 },
    ),
  );

  constructor(private readonly api: Api) {
    makeAutoObservable(this);
    withoutToasts(this.status);
  }

  get version() {
    return this.status.value?.version;
  }

  setOnline(isOnline: boolean) {
    this.isOnline = isOnline;
  }

  // However fast a slider moves, one request for it is out at a time, and no poll moves it back.
  @mustFinish()
  @optimistic({
    apply(this: ServerVm, change, name: keyof Settings, value: number) {
      change(this.status, (status) => ({ ...status, [name]: value }));
    },
  })
  @queueLatest({ key: (name: keyof Settings) => name })
  async configure(name: keyof Settings, value: number) {
    await this.api.configure({ [name]: value }).catch(failedTo('change the server’s settings'));
  }
}
