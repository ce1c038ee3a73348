import { expect } from 'chai';
import { dispose, isBusy, trackFields } from 'underway';
import { load } from '../docs/examples';
import { typeErrorsOf } from '../docs/type-errors';
import { tick, useClock } from '../support/helpers';
import { makeApi } from '../support/search-api';
import { cases } from './cases';
import { lint, takeSuggestions } from './lint';

const store = (member, imports = '{ currentRun, latestOnly }') => `import ${imports} from 'underway';
export class Store {
  books: Book[] = [];
  ${member}
}`;
const method = (code, imports?) => store(`@latestOnly() async search(text: string) {\n    ${code}\n  }`, imports);

/** Each goes wrong as it is written, when a quick search follows a slow one. */
const stores = {
  'a plain await': method('this.books = await api.search(text);', '{ latestOnly }'),
  'two awaits, one on a branch': method(
    'let run = await(api.search(text)); if (!text) run = await api.search(text); this.books = run;',
  ),
  'a tracker that is there': method('const mine = currentRun(); mine.progress(0, 1); this.books = await api.search(text);'),
  'a namespace': store('@u.latestOnly() async search(text: string) { this.books = await api.search(text); }', '* as u'),
  'a name that is taken': method('const currentRun = text; this.books = await api.search(currentRun);', '{ latestOnly }'),
  'an arrow with no block': store('@latestOnly() search = async (text: string) => this.books = await api.search(text);'),
  'a then': store('@latestOnly() search = (text: string) =>api.search(text).then((books) => { this.books = books; });'),
  'an await in a try': method('try { this.books = await api.search(text); } catch (error) { toast(error); }'),
  'a catch around a guard': method('try { this.books = await currentRun().guard(api.search(text)); } catch { toast("failed"); }'),
  'a catch around a signal': method('try { this.books = await api.search(text, currentRun().signal); } catch (e) { toast(e); }'),
  'a catch as a link': method(
    'await currentRun().guard(api.search(text)).then((books) => (this.books = books)).catch(() => toast("failed"));',
  ),
  'a wait for who knows what': method('const books = await Promise.resolve(api.search(text)); if (books) this.books = books;'),
  'a late tracker': method('await null; this.books = await api.search(text, currentRun().signal);'),
  'a late tracker in a variable': method(
    'await null;\n    const run = currentRun();\n    this.books = await run.guard(api.search(text));',
  ),
  'a dropped chain': method('void api.search(text).then((books) => (this.books = books));'),
};

describe('the suggestions of the lint rules @once', function () {
  this.timeout(60_000);
  useClock();

  async function search(code, ...texts) {
    const problems = [];
    const vm = new (load(code, { api: makeApi(), toast: () => problems.push('toast') }).Store)();
    trackFields(vm);
    for (const text of texts) vm.search(text).catch((error) => error.name === 'AbortError' || problems.push('failed'));
    await tick(5);
    const wasBusy = isBusy(vm);
    await tick(100);
    return { books: vm.books, problems, wasBusy };
  }

  for (const [title, code] of Object.entries(stores)) {
    it(`cure ${title}`, async () => {
      const right = { books: ['new 10'], problems: [], wasBusy: true };
      const cured = takeSuggestions(code);
      expect(await search(code, 'old 30', 'new 10')).not.to.eql(right);
      expect(await search(cured, 'old 30', 'new 10'), cured).to.eql(right);
      expect((await search(cured, 'fail 10')).problems, 'a real failure').to.eql([code.includes('toast') ? 'toast' : 'failed']);
      expect(lint(cured), cured).to.eql([]);
    });
  }

  const searching = (decorators) =>
    store(
      `${decorators} async search(text: string) {
        try { this.books = await api.search(text, currentRun().signal); } catch (error) { toast(error); }
      }`,
      '{ currentRun, latestOnly, timeout }',
    );

  for (const [decorators, test, toasts] of [
    ['@latestOnly()', 'run.signal.aborted', []],
    ['@latestOnly() @timeout(20)', 'isCancelled(run.signal.reason)', ['new']],
  ]) {
    it(`toast no superseded search under ${decorators}, where the client has its own error for an abort`, async () => {
      const cured = takeSuggestions(searching(decorators));
      const toasted = [];
      const search = (text, signal) =>
        new Promise((_, reject) => signal.addEventListener('abort', () => reject(new Error(text))));
      const vm = new (load(cured, { api: { search }, toast: ({ message }) => toasted.push(message) }).Store)();
      for (const text of ['old', 'new']) {
        vm.search(text).catch(() => {});
        await tick(5);
      }
      await tick(100);
      expect(toasted).to.eql(toasts);
      expect(cured).to.include(`if (${test}) throw error;`);
      expect(lint(searching(decorators))[0].message).to.include(`if (${test.replace('run.', '')}) throw error`);
      expect(lint(cured)).to.eql([]);
    });
  }

  const unawaited = store(
    '@latestOnly() public search(text: string): void { api.search(text).then((books) => (this.books = books)); }',
  );

  it('make a method async, to await its chain', async () => {
    expect(await search(takeSuggestions(unawaited), 'old 30', 'new 10')).to.eql({
      books: ['new 10'],
      problems: [],
      wasBusy: true,
    });
  });

  /** What `use` gives for a store as it is written, and as the suggestions leave it. */
  async function beforeAndAfter(code, use) {
    const results = [];
    for (const each of [code, takeSuggestions(code)]) {
      const saved = [];
      const wait = () => new Promise((resolve) => setTimeout(resolve, 10));
      const api = { job: wait, remove: (id) => wait().then(() => saved.push(id)) };
      results.push(await use(new (load(each, { api }).Store)(), saved));
    }
    expect(lint(takeSuggestions(code))).to.eql([]);
    return results;
  }

  const unguarded = store(
    `@limit(1) async put(id: number) { await api.remove(id); }
    @mustFinish() async save(id: number) { await api.job(); await this.put(id); }`,
    '{ limit, mustFinish }',
  );

  it('guard an inner call, so that a save outlives its page', async () => {
    const results = await beforeAndAfter(unguarded, async (vm) => {
      const outcome = vm.save(1).then(
        () => 'saved',
        () => 'lost',
      );
      await tick(15);
      void dispose(vm);
      await tick(100);
      return outcome;
    });
    expect(results).to.eql(['lost', 'saved']);
  });

  const unkeyed = [
    ...['debounce(5)', 'throttle({ ms: 5 })', 'queueLatest', 'queueLatest()'].map(
      (policy) => `@${policy} async save(id: number) { await api.remove(id); }`,
    ),
    'save = queueLatest(async (rowId: number) => api.remove(rowId));',
  ].map((member) => store(member, '{ debounce, queueLatest, throttle }'));

  it('add a key, so that each row is saved', async () => {
    for (const code of unkeyed) {
      const results = await beforeAndAfter(code, async (vm, saved) => {
        for (const id of [1, 2, 3]) vm.save(id);
        await tick(100);
        return saved.includes(2);
      });
      expect(results, code).to.eql([false, true]);
    }
  });

  const unowned = store('job = poll(() => api.job(), { every: 1000 });', '{ poll }');

  it('own a model, so that it makes its store busy', async () => {
    const results = await beforeAndAfter(unowned, async (vm) => {
      await tick(5);
      const wasBusy = isBusy(vm);
      vm.job.stop();
      return wasBusy;
    });
    expect(results).to.eql([false, true]);
  });

  it('give code that compiles', () => {
    const pieces = [...Object.values(stores), unawaited, unguarded, ...unkeyed, unowned].map((code, index) => ({
      file: `cured-${index}.ts`,
      code: takeSuggestions(code),
    }));
    expect(typeErrorsOf(pieces)).to.equal('');
  });

  it('keep to the layout, and use the tracker that is there', () => {
    expect(takeSuggestions(stores['a plain await'])).to.equal(
      method('const run = currentRun();\n    this.books = await run.guard(api.search(text));'),
    );
    expect(takeSuggestions(stores['a tracker that is there'])).to.include('await mine.guard(');
  });

  for (const [title, code] of Object.entries({
    'a lock': 'const release = await this.acquire(); try { WRITE } finally { release(); }',
    'a save': 'await this.saveDraft(); WRITE',
    'a counter': 'this.pending++; const books = await api.search(text); this.pending--; WRITE',
  })) {
    it(`check before the write, where a guard would lose ${title}`, () => {
      const withWrite = (write) => method(`const run = currentRun(); ${code.replace('WRITE', write)}`);
      expect(takeSuggestions(withWrite('this.text = text;'))).to.equal(
        withWrite('if (run.isRunStillLatest()) this.text = text;'),
      );
    });
  }

  it('are not offered where they would bring a new fault', () => {
    for (const code of [
      'return api.search(text).then((books) => (this.books = books)).catch(toast);',
      'try { this.books = await api.search(text); } catch ({ message }) { toast(message); }',
      'api.search(text).then(toast); toast(1);',
      'this.books = await this.load(text);',
      'this.book = await api.save(text);',
      'this.books = await auth.ready;',
      'const book = await api.create(); this.id = book.id; await api.publish(this.id);',
      'this.begin(); const books = await api.search(text); this.end(); return books;',
      'const hide = spinner(); this.books = await api.search(text); hide();',
      'const lock = take(); try { this.books = await api.search(text); } finally { lock.release(); }',
      'this.busy[text] = true; await api.search(text); this.busy[text] = false;',
      'this.n++; const books = await api.search(text); runInAction(() => { this.n--; this.books = books; });',
      'this.liked = true; try { await currentRun().guard(api.like()); } catch (e) { this.liked = false; throw e; }',
      'try { await currentRun().guard(api.like()); } catch (e) { this.rows.pop(); toast(e); }',
      'const undo = apply(); try { this.books = await api.search(text); } catch (e) { undo(); throw e; }',
      "await null; const name = 'search'; const run = getCurrentRunTracker(this, name);",
      "await null; toast(getCurrentRunTracker(this, 'other'));",
    ]) {
      expect(
        lint(`import { runInAction } from 'mobx'; ${method(code, '{ currentRun, getCurrentRunTracker, latestOnly }')}`).map(
          ({ suggestions = [] }) => suggestions.length,
        ),
        code,
      ).to.eql([0]);
    }
  });

  it("give code that parses, for each of the rules' cases", () => {
    for (const { code } of cases.filter(({ places }) => places.length)) {
      const cured = takeSuggestions(code);
      if (cured !== code)
        expect(
          lint(cured).filter(({ fatal }) => fatal),
          cured,
        ).to.eql([]);
    }
  });
});
