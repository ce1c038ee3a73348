// A view-model for each row of a grid: constructed, observed and called once.
import { action, autorun, makeObservable, observable, runInAction } from 'mobx';
import { command, dropWhileBusy, isBusy, latestOnly, trackAsync, trackAsyncNested } from 'underway';

function decorate(Class, name, ...decorators) {
  const { prototype } = Class;
  const descriptor = Reflect.decorate(decorators, prototype, name, Object.getOwnPropertyDescriptor(prototype, name));
  if (descriptor) Object.defineProperty(prototype, name, descriptor);
}

class Row {
  constructor(id) {
    this.id = id;
  }
  get isBusy() {
    return isBusy(this);
  }
  async load() {}
  async save() {}
}
decorate(Row, 'load', trackAsync(), latestOnly());
decorate(Row, 'save', trackAsync(), dropWhileBusy());

class HandWrittenRow {
  constructor(id) {
    this.id = id;
    this.isBusy = false;
    makeObservable(this, { isBusy: observable, load: action, save: action });
  }
  async load() {
    this.isBusy = true;
    try {
      await undefined;
    } finally {
      runInAction(() => (this.isBusy = false));
    }
  }
  async save() {}
}

class RowWithCommand {
  constructor(id) {
    this.id = id;
    this.save = command(async () => this.id);
  }
}
decorate(RowWithCommand, 'save', trackAsyncNested(), dropWhileBusy());

const used = (Class) => async (id) => {
  const row = new Class(id);
  autorun(() => row.isBusy);
  await row.load();
  return row;
};

/** Each makes one row. */
export const rows = { ours: used(Row), handWritten: used(HandWrittenRow), withCommand: (id) => new RowWithCommand(id) };
