import { makeAutoObservable } from 'mobx';
import { queueLatest, trackAsync } from 'underway';
import type { Api } from '../../api';

export class ServerVm {
  settings = { latency: 400, failureRate: 0 };

  constructor(private readonly api: Api) {
    makeAutoObservable(this);
    void this.send();
  }

  change(settings: Partial<ServerVm['settings']>) {
    Object.assign(this.settings, settings);
    void this.send();
  }

  // However fast a slider moves, one request is out at a time, and the last one has the last value.
  @trackAsync({ swallowErrors: true })
  @queueLatest()
  async send() {
    await this.api.configure(this.settings);
  }
}
