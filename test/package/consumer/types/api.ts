// Compiled, never run. Each TypeScript checks it in both dialects.
/* eslint-disable @typescript-eslint/no-unused-vars */
import { from, of, type Observable } from 'rxjs';
import {
  batch,
  cache,
  callsOf,
  cancel,
  coalesce,
  command,
  createLoader,
  currentRun,
  debounce,
  definePolicy,
  drain,
  dropWhileBusy,
  fresh,
  getCurrentRunTracker,
  invalidate,
  isBusy,
  latestOnly,
  limit,
  optimistic,
  outcomeOf,
  PagedList,
  peek,
  poll,
  prime,
  progressGroup,
  queueLatest,
  rateLimit,
  reset,
  resource,
  retry,
  RUN_TRACKERS,
  stateOf,
  subscribe,
  throttle,
  timeout,
  trackAsync,
  trackAsyncNested,
  whenIdle,
  type PagedListState,
  type Change,
} from 'underway';
import { isBusy as isBusyInCore } from 'underway/core';
import { runPhases, summarize } from 'underway/load';
import { useInFlight, useIsBusy, useRunState } from 'underway/react';
import { fakeState, stubBody } from 'underway/testing';

/** `is<T>()(value)` compiles only if the value's type is exactly T; `any` never is. */
declare function is<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: (<T>() => T extends Actual ? 1 : 2) extends <T>() => T extends Expected ? 1 : 2 ? [] : [never]
) => void;

interface Book {
  id: number;
  title: string;
}
declare const book: Book;
declare class Stranger {
  strange: true;
}

class Vm {
  books: Book[] = [];
  slots = 2;

  @trackAsync({ onExecutionStart: (vm: Vm, name, count) => void (vm.slots = count + name.length), key: (id: number) => id })
  @limit({ concurrency: (vm: Vm) => vm.slots })
  @cache({
    key: (id) => id,
    lookup(this: Vm, id: number) {
      return this.books[id];
    },
  })
  @batch({ many: (ids: number[], run) => run.guard(ids), keyOf: (item: Book) => item.id })
  @retry({ attempts: 3, delay: (attempt, error: RangeError) => attempt + error.message.length })
  @timeout(100)
  async load(id: number, hint?: string): Promise<Book> {
    is<boolean>()(isBusy(this, 'load', id));
    const title: string | undefined = stateOf(this, 'load').value?.title;
    invalidate(this, 'load', id);
    prime(this, 'load', [id], book);
    const cached: string | undefined = peek(this, 'load', id)?.title;
    cancel(this, 'load', id);
    is<boolean>()(isBusy(this, this.hidden) || isBusy(this, ['load', 'bare']) || isBusy(this, [this.load, this.hiddenField]));
    is<void | undefined>()(stateOf(this, this.hidden).value);
    is<Book>()(await getCurrentRunTracker(this, 'load').guard(Promise.resolve(book)));
    return book;
  }

  @coalesce
  @latestOnly
  @dropWhileBusy
  @queueLatest
  @cache
  @trackAsync
  async bare() {}

  @latestOnly()
  *steps(): Generator<Promise<number>, string, number> {
    return String(yield Promise.resolve(1));
  }

  @debounce(10) arrow = async (text: string) => text.length;
  @trackAsyncNested() @rateLimit({ limit: 1, interval: 1, key: (saved: Book) => saved.id }) save = command(
    async (saved: Book) => saved.id,
  );
  @trackAsyncNested({ property: 'run' }) accessor job = { run: async () => {} };
  @latestOnly() async inferred() {
    return getCurrentRunTracker(this, 'inferred').guard(Promise.resolve(book));
  }
  @trackAsync() inferredArrow = async () => getCurrentRunTracker(this, 'inferredArrow').attempt;
  @trackAsyncNested() guarded = command({
    execute: async () => getCurrentRunTracker(this, 'guarded').attempt,
    canExecute: () => !isBusy(this),
  });
  @trackAsyncNested() plain = {
    isExecuting: false,
    async execute(id: number) {
      return id;
    },
  };
  @trackAsyncNested() optional?: { execute(): Promise<void> };
  @retry({ attempts: 2, when: (error) => error instanceof Error }) async untyped() {
    return this.books;
  }
  @trackAsync({ onExecutionStart: (target) => (target.slots = 1), key: (id) => id.anything }) async loose(id: number) {}
  @cache({
    lookup(id) {
      return this.books[id];
    },
  })
  @limit({ concurrency: (vm) => vm.slots })
  async looseThis(id: number) {}
  @batch({ many: 'load' }) async byName(id: number, extra = 1) {}
  @coalesce() static async boot() {}
  @coalesce({ key: (id: number) => id }) private async hidden(id: number) {}
  @coalesce() async generic<T>(value: T) {
    return value;
  }
  @coalesce() private hiddenField = async () => {};

  // @ts-expect-error it returns no promise
  @trackAsync() sync() {
    return 1;
  }
  // @ts-expect-error it returns no promise
  @coalesce syncBare() {}
  // @ts-expect-error it is neither a function nor a command
  @trackAsync() count = 1;
  // @ts-expect-error the key takes another type
  @coalesce({ key: (id: string) => id }) async wrongKey(id: number) {}
  // @ts-expect-error the key takes another type
  @limit({ concurrency: 1, key: (id: string) => id }) wrongFieldKey = async (id: number) => {};
  // @ts-expect-error the hook takes another class
  @trackAsync({ onExecutionEnd: (target: Stranger) => {} }) async wrongHook() {}
  // @ts-expect-error the count is a number
  @trackAsync({ onExecutionStart: (target: Vm, name: string, count: string) => {} }) async wrongCount() {}
  // @ts-expect-error the option is misspelt
  @limit({ concurency: 1 }) async misspelt() {}
  // @ts-expect-error it needs an argument
  @limit async bareLimit() {}
}

const vm = new Vm();
is<Book | undefined>()(stateOf(vm, 'load').value);
is<string | undefined>()(stateOf(vm, 'steps').value);
is<number | undefined>()(stateOf(vm, 'arrow').value);
is<number | undefined>()(stateOf(vm, 'save').value);
is<unknown>()(stateOf(vm, 'job').value);
is<unknown>()(stateOf(vm, 'load').error);
is<boolean>()(isBusy(vm) && isBusyInCore(Vm, 'boot') && isBusy(vm, '#private'));
is<Promise<void>>()(whenIdle(vm, 'save'));
is<Promise<Book>>()(fresh(() => vm.load(1)));
is<Promise<number>>()(vm.save.execute(book));
is<AbortSignal>()(currentRun().signal);
cancel(vm.load(1));
invalidate(vm, 'load', 1);
subscribe(vm, (event) => is<unknown>()(event.value));
// @ts-expect-error no such member
isBusy(vm, 'lod');
// @ts-expect-error not a member that can be decorated
isBusy(vm, 'books');
// @ts-expect-error no such member
stateOf(vm, 'lod');
// @ts-expect-error no such member
cancel(vm, 'lod');
// @ts-expect-error no such member
reset(vm, 'lod');
// @ts-expect-error no such member
whenIdle(vm, 'lod');
// @ts-expect-error no such member
invalidate(vm, 'lod');
// @ts-expect-error no such member
getCurrentRunTracker(vm, 'lod');
// @ts-expect-error the view is read-only
stateOf(vm, 'load').value = book;

const wrapped = coalesce(
  limit(async (id: number) => book, 2),
  (id) => is<number>()(id),
);
is<(id: number) => Promise<Book>>()(wrapped);
is<Book | undefined>()(stateOf(wrapped).value);
is<boolean>()(isBusy(wrapped, 1));
is<Promise<'same'>>()(retry(async <T>(value: T) => value, 3)('same' as const));
is<Promise<number>>()(
  latestOnly(function* (text: string) {
    return text.length;
  })('a'),
);
is<Promise<unknown>>()(trackAsync(() => JSON.parse(''))());
// @ts-expect-error the argument is a number
wrapped('1');
// @ts-expect-error the key takes another type
coalesce(wrapped, (id: string) => id);

is<Promise<Book>>()(createLoader(async (ids: number[]) => [book], { keyOf: (item) => item.id })(1));
is<Promise<Book>>()(createLoader(async (ids: number[]) => [book, new Error()])(1));
is<Promise<Book | null>>()(createLoader(async (ids: number[]) => new Map([[1, book]]), { missing: () => null })(1));

const list = new PagedList<Book>({ id: (row) => row.id });
void list.start(10, true, async () => ({ entities: [book] }));
void list.start(10, true, () => of({ entities: [book], total: 1 }));
is<Book>()(list.results.entities[0]);
is<Observable<PagedListState>>()(from(list.stateObservable));
// @ts-expect-error not a book
void list.start(10, true, () => of({ entities: [1] }));

const group = progressGroup().on('progress', ({ at }) => is<number>()(at));
is<Promise<Book>>()(group(vm.load(1)));
is<void>()(group.errorFirst((text: string) => {})(null, 'text'));

is<Book | undefined>()(useRunState(vm, 'load').value);
is<Promise<Book | undefined>>()(useInFlight<string>().run('key', () => vm.load(1)));
// @ts-expect-error no such member
useIsBusy(vm, 'lod');

void runPhases([], async () => book).then(([first, ...rest]) => {
  if (first.status === 'fulfilled') is<Book>()(first.value);
  is<number>()(summarize(rest).latency.p99);
});

declare const anyOptions: any; // eslint-disable-line @typescript-eslint/no-explicit-any
class Loose {
  @trackAsync(anyOptions) @coalesce(anyOptions) @cache(anyOptions) @limit(anyOptions) async method() {}
  @trackAsyncNested(anyOptions) @dropWhileBusy(anyOptions) field = command(async () => {});
  @trackAsync({ onExecutionStart: (target: Loose, name: keyof Loose) => target[name] }) async hooked() {}
}
void trackAsync(anyOptions)(1, 'two').then((value) => is<unknown>()(value));
Reflect.getOwnMetadata(RUN_TRACKERS, vm);
is<Promise<Book>>()(currentRun().guard(of(book)));
is<boolean>()(isBusy(vm, ['load', 'save']) && stateOf(vm, 'load', 1).isBusy && stateOf(wrapped, 1).isBusy);
is<number | undefined>()(stateOf(vm, vm.save).value);
// @ts-expect-error a key has no value
void stateOf(vm, 'load', 1).value;
// @ts-expect-error no such member
isBusy(vm, ['load', 'lod']);

class Writer {
  @optimistic({ apply: (change, saved: Book, title: string) => change(saved, { title }) })
  async rename(saved: Book, title: string) {}
  // @ts-expect-error a book has no such property
  @optimistic({ apply: (change, saved: Book) => change(saved, { liked: true }) }) async like(saved: Book) {}
}
class Draft {
  title = '';
  kind: 'note' | 'book' = 'note';
  protected words = 0;
  private isSaved = false;
  @optimistic({
    apply(this: Draft, change, title: string) {
      change(this, { title, isSaved: true, words: 1, kind: 'book' });
      // @ts-expect-error a private field keeps its type
      change(this, { isSaved: title });
      // @ts-expect-error a draft has no such field
      change(this, { title, isSavd: true });
    },
  })
  async save(title: string) {}

  edit(change: Change, title: string) {
    change(this, { title, kind: 'book' });
    change(this, { isSaved: false, words: 1 });
    // @ts-expect-error not a text
    change(this, { title: 1 });
    // @ts-expect-error a draft has no such field
    change(this, { titel: title });
    // @ts-expect-error a function is no patch
    change(this, () => title);
  }
}
void outcomeOf(vm.load(1)).then((outcome) => outcome.status === 'success' && is<Book>()(outcome.value));
is<Book | undefined>()(peek(vm, 'load', 1) ?? peek(vm, vm.load, 1) ?? peek(wrapped, 1));
prime(wrapped, [1], book);
// @ts-expect-error not a book
prime(vm, vm.load, [1], 'text');
cache({ ttl: (value: Book) => value.id, staleAfter: 5 });

class Reader {
  id: number | undefined;
  found = resource(
    () => this.id,
    (id, run) => (is<number>()(id), run.guard(vm.load(id))),
    { every: (last) => last?.id ?? 5 },
  );
  status = poll(() => vm.load(1), { every: 5, until: (last) => last.id > 1 });
}
is<Book | undefined>()(new Reader().found.value ?? new Reader().status.value);

const feed = new PagedList<Book, { entities: Book[]; nextCursor: string | null; facets: string[] }>();
void feed.start(
  10,
  true,
  async (_page, _perPage, _signal, cursor) => (is<string | undefined>()(cursor), { entities: [], nextCursor: null, facets: [] }),
);
is<string[] | undefined>()(feed.lastPage?.facets);

const logged = definePolicy({ name: 'logged', create: () => (call, next) => (is<AbortSignal>()(call.signal), next()) });
const repeated = definePolicy({ name: 'repeated', create: (options: { times: number }) => (_call, next) => next() });
class Custom {
  @logged @logged() @repeated({ times: 2, key: (id: number) => id }) @throttle(5) async load(id: number) {}
  // @ts-expect-error it is a number
  @repeated({ times: '2' }) async wrong() {}
}
is<Promise<Book>>()(repeated(logged(wrapped), { times: 2 })(1));

is<Promise<void>>()(drain(vm, { timeout: 5 }));
// @ts-expect-error the timeout is an option
void drain(vm, 5);

is<number>()(callsOf(vm, 'load')[0].args[0]);
is<number>()(callsOf(vm, vm.load)[0].args[0]);
is<Book>()(callsOf(vm, 'save')[0].args[0]);
is<number>()(callsOf(wrapped)[0].args[0]);
is<unknown>()(callsOf(vm)[0].args[0]);
is<'queued' | 'running'>()(callsOf(vm, ['load', 'save'])[0].status);
// @ts-expect-error no such member
callsOf(vm, 'lode');

const [held] = stubBody(vm, 'load').runs;
is<number>()(held.args[0]);
is<Promise<void>>()(held.resolve(book));
// @ts-expect-error it gives a book
void held.resolve(1);
stubBody(Vm.prototype, 'load', (id) => (is<number>()(id), book));
stubBody(vm.save, async (saved) => (is<Book>()(saved), 1));
// @ts-expect-error it gives a book
stubBody(vm, 'load', () => 1);

const endFake = fakeState(vm, 'load', { value: book }, 1);
is<() => void>()(endFake);
fakeState(wrapped, { status: 'pending', progress: { done: 1, total: 2 } });
// @ts-expect-error it gives a book
fakeState(vm, 'load', { value: 1 });
