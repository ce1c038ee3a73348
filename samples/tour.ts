// The five main decorators on a MobX view-model, against a real server: npm start
import { makeAutoObservable, reaction } from 'mobx';
import {
  coalesce,
  command,
  currentRun,
  handleErrors,
  isBusy,
  latestOnly,
  limit,
  mustFinish,
  stoppable,
  trackAsync,
  trackAsyncNested,
  trackFields,
  type TrackOptions,
} from 'underway';
import type { Api } from './api';
import type { Book } from './books';
import { runSample } from './run-sample';

handleErrors((error, _target, name) => console.error(`${name} failed:`, error));

const countsAsSave: TrackOptions<LibraryVm> = {
  onExecutionStart: (vm) => vm.saves++,
  onExecutionEnd: (vm) => vm.saves--,
};

class LibraryVm {
  results: Book[] = [];
  saves = 0;

  constructor(private readonly api: Api) {
    trackFields(this);
    makeAutoObservable(this);
  }

  get isBusy() {
    return isBusy(this);
  }

  get isSaving() {
    return this.saves > 0;
  }

  @latestOnly()
  @stoppable()
  async search(text: string) {
    this.results = await this.api.search(text, currentRun().signal);
  }

  @coalesce()
  async load(id: number) {
    return this.api.book(id, currentRun().signal);
  }

  @trackAsync(countsAsSave)
  @mustFinish()
  @limit(2)
  async upload(name: string) {
    return this.api.upload(name, currentRun().signal);
  }

  @trackAsyncNested(countsAsSave)
  @mustFinish()
  save = command(async (id: number, title: string): Promise<Book> => this.api.save(id, title));
}

void runSample({ latency: 200 }, async (api, server) => {
  const vm = new LibraryVm(api);
  const print = (name: string) => (value: unknown) => console.log(`  ${name}: ${value}`);
  reaction(() => vm.isBusy, print('isBusy'));
  reaction(() => vm.isSaving, print('isSaving'));
  reaction(() => vm.results.map((book) => book.title).join(', '), print('results'));

  console.log('Typing "moon" in the search box');
  for (const [typed, text] of ['m', 'mo', 'moo'].entries()) {
    void vm.search(text);
    await server.until('search', ({ requests }) => requests > typed);
  }
  await vm.search('moon');

  console.log('Loading one book five times');
  await Promise.all([7, 7, 7, 7, 7].map((id) => vm.load(id)));

  console.log('Uploading six files, two at a time');
  await Promise.all([...'abcdef'].map((name) => vm.upload(name)));

  console.log('Saving');
  await vm.save.execute(7, 'A new title');

  console.log('The server saw');
  for (const [route, { requests, aborted, mostAtOnce }] of Object.entries(server.counts)) {
    console.log(`  ${route}: ${requests} received, ${aborted} aborted, at most ${mostAtOnce} at once`);
  }
});
