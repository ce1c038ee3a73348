import { makeAutoObservable } from 'mobx';
import { currentRun, limit, own, trackAsync } from 'underway';
import type { Api } from '../../api';

const PARTS = 5;

export class Upload {
  constructor(
    private readonly api: Api,
    readonly name: string,
  ) {}

  @trackAsync({ swallowErrors: true })
  @limit({ concurrency: 2, scope: 'class' })
  async upload() {
    const run = currentRun();
    for (let part = 1; part <= PARTS; part++) {
      await this.api.upload(`${this.name}, part ${part}`, run.signal);
      run.progress(part, PARTS);
    }
  }
}

export class UploadsVm {
  items: Upload[] = [];

  constructor(private readonly api: Api) {
    makeAutoObservable(this);
  }

  add(count: number) {
    for (let added = 0; added < count; added++) {
      const item = own(this, new Upload(this.api, `cover-${this.items.length + 1}.png`));
      this.items.push(item);
      void item.upload();
    }
  }
}
