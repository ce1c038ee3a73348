// What each rule must and must not report. `¡` stands before each node that must be, and a case with none is right.
const IMPORTS = `
import { later, logged, newest, unlisted, write } from './decorators';
import { action, flow, runInAction } from 'mobx';
import { CancelledError, command, currentRun, debounce, dispose, drain, dropWhileBusy, flush, getCurrentRunTracker, isCancelled, latestOnly,
  cache, coalesce, invalidate, limit, mustFinish, optimistic, outcomeOf, own, PagedList, retry, stateOf, queueLatest, throttle, poll, resource, stoppable, timeout, trackAsync, whenIdle, withSignal } from 'underway';
`;
const file = (code) => IMPORTS + code;
const member = (code) => file(`class Vm { ${code} }`);
const body = (code, head = '@latestOnly() async') => member(`${head} load(id, row) { const run = currentRun(); ${code} }`);
const saving = (code, head = '@mustFinish() async') =>
  member(`@trackAsync() async put() {} @limit(1) send = command(f); @mustFinish() async sure() {} async plain() {}
    ${head} save(id, row) { const run = currentRun(); ${code} }`);
const wizard = (code, head = '@mustFinish() async') =>
  file(`const quiet = trackAsync({ swallowErrors: true });
    class Vm { @trackAsync({ onError, swallowErrors: true }) async step() {} @quiet send = command(f); @trackAsync({ swallowErrors: false }) async loud() {}
    ${head} submit(id, row) { const run = currentRun(); ${code} } }`);
const renaming = (code, head = '@mustFinish() async') =>
  member(`constructor() { this.fixed = {}; } pick(row) { this.shown = row; } clear = () => { this.byId = {}; this.draft = null; };
    ${head} rename(id, name) { ${code} }`);
const STOPPABLE = '@latestOnly() @stoppable() async';
const GENERATOR = '@latestOnly() *';

/** What the team's own decorators contain. Each linter is given this. */
export const settings = {
  underway: {
    decorators: { newest: ['trackAsync', 'latestOnly'], write: ['mustFinish', 'limit'], later: ['debounce'], logged: [] },
  },
};

const table = {
  'no-stale-write': {
    'an assignment of what is awaited': body('¡this.a = await api.a();'),
    'an effect before the await': body('this.a = 1; this.reset(); await api.a();'),
    'each kind of write': body(
      'await api.a(); ¡this.n++; ¡this.a.b ??= 1; ¡delete this.a[id]; (¡{ a: this.a } = row); ¡[this.b] = row;',
    ),
    'calls for effect': body(
      'await api.a(); ¡this.list.push(1); void ¡this.more(); id && ¡this.a?.b(); await ¡this.save(); ¡super.load(); ¡Object.assign(this, row);',
    ),
    'calls for a value, locals and logging': body(
      'const a = await api.a(); const b = this.parse(a); b.c = 1; id = 2; this.logger.info(b); const copy = this.list.slice(); copy.push(a); return this.parse(b);',
    ),
    'a row that a getter has given': body(
      'const mine = this.getRow(1); ¡mine.name = await api.x(); ¡this.rows.findById(1).tags.push(1);',
    ),
    'a row, or a new object, from a method of the class': member(`
      rowAt(id) { return this.rows.find((each) => each.id === id); } byId = (id) => this.store.getRow(id); getParams() { return { q: this.q }; }
      @latestOnly() async load() { const a = this.rowAt(1), b = this.byId(1), c = this.getParams(); await f(); ¡a.n = 1; ¡b.n = 1; c.n = 1; }`),
    'a row that any method has given': body(
      'const book = this.shelf.bookFor(id), deep = this.shelf.section(1).lookUp(id), child = row.child(), { tags } = this.pick(id), found = findBook(this.books, id); const data = await api(); ¡book.title = data.title; ¡deep.rename(data); ¡child.n++; ¡tags.push(1); ¡Object.assign(book, data); ¡found.a = 1;',
    ),
    'a row that is one of two': body(
      'const a = this.shelf.bookFor(id) ?? new Book(), b = id ? this.a : this.b, c = id ? {} : []; await f(); ¡a.n = 1; ¡b.n = 1; c.n = 1;',
    ),
    'the rows in a copy of a list': body(
      'const due = this.books.filter(isDue), ids = this.books.map(idOf); await f(); due.push(row); due[0] = row; ids.push(1); for (const each of due) ¡each.n = 1;',
    ),
    'a row that one method has from another': member(`
      a(id) { return this.b(id); } b(id) { return this.shelf.bookFor(id); } c() { return this.c(); } d() { const made = {}; return made; }
      @latestOnly() async load() { const a = this.a(1), c = this.c(), d = this.d(); await f(); ¡a.n = 1; c.n = 1; d.n = 1; }`),
    'objects that the body has made': body(
      'const a = new Book(), b = { ...this.book }, c = structuredClone(this.book), d = this.book.clone(), e = this.shelf.createDraft(), g = this.book.toJSON(), h = id.split(","); await f(); a.n = b.n = c.n = d.n = e.n = g.n = 1; h.push(1);',
    ),
    'the end of what the body has begun': body(
      'const hide = this.ui.spinner(), note = this.toasts.loading("…"), span = this.tracer.startSpan(id), mine = this.logger.child(id); await f(); hide(true); note.dismiss(); span.end(1); mine.info(id);',
    ),
    'a row that a request has brought': body('const mine = await this.api.getRow(1); mine.name = 1; api.getRow(1).name = 1;'),
    'a call in runInAction whose result is kept': body(
      'let ok; await api.x(); ¡runInAction(() => { ok = this.add(1); }); ok = ¡runInAction(() => this.add(1)); ok = runInAction(() => parse(ok));',
    ),
    'a call for a value in runInAction, beside a checked write': body(
      'await api.x(); runInAction(() => { const a = this.parse(id); if (run.isRunStillLatest()) this.a = a; });',
    ),
    'runInAction, once': body(
      'await api.a(); ¡runInAction(() => { this.a = 1; this.b = 2; }); ¡runInAction(() => (store.a = 1)); ¡runInAction(apply);',
    ),
    'a check inside runInAction': body('await api.a(); runInAction(() => { if (run.isRunStillLatest()) this.a = 1; });'),
    'aliases of this': body(
      'const self = this, { list } = this, first = this.list.find(Boolean); await api.a(); ¡self.a = 1; ¡list.push(1); ¡first!.a = 1; ¡(this as any).b = 1;',
    ),
    'items of a list of this': body(
      'await api.a(); for (const each of this.list) ¡each.a = 1; this.list.forEach((each) => (¡each.a = 1)); this.list.forEach((each) => print(each));',
    ),
    parameters: member('@latestOnly async load(row, { done }, ...rest) { await api.a(); ¡row.a = 1; ¡done(); }'),
    'variables that name each other': body(
      'var a = b, b = a; await a; if (a) a.c = 1; var p = q.then(f), q = p.then(f); await p;',
    ),

    'a guard, a sleep and a signal': body(
      'this.a = await run.guard(api.a()); await run.sleep(1); this.b = 1; this.c = await api.c({ signal: run.signal });',
    ),
    'a tracker that is taken apart': member(
      '@latestOnly() async load() { const { guard, signal: s } = getCurrentRunTracker(this, "load"); this.a = await guard(api.a()); this.b = await api.b(s); }',
    ),
    'a signal that is passed on': body(
      'const options = { signal: AbortSignal.any([run.signal]) }; this.a = await api.a(options); this.b = await helper(run); this.c = await withSignal(run.signal, () => this.more());',
    ),
    "somebody else's signal or guard": body('¡this.a = await api.a(this.controller.signal); ¡this.b = await row.guard(api.b());'),
    'a tracker that is only read': body('¡this.a = await api.a(run.attempt, { run: 1 }, row.run);'),
    'the body of a response': body('const response = await fetch(id, { signal: run.signal }); this.a = await response.json();'),
    'the body of a response with no signal': body(
      'const response = await run.guard(fetch(id)); ¡this.a = await response.json();',
    ),
    'a second request with no signal': body('const a = await api.a(run.signal); ¡this.b = await api.b(a.id);'),
    'a guard after a plain await': body('await api.a(); this.b = await run.guard(api.b());'),
    'a guarded promise in a variable': body('const a = run.guard(api.a()); this.a = await a;'),
    'a variable that is guarded on each branch': body(
      'let a, b = api.b(); if (id) a = b = run.guard(f()); else a = run.guard(g()); this.a = await a; ¡this.b = await b;',
    ),
    'Promise.all': body(
      'this.a = await Promise.all([run.guard(a), api.b(run.signal)]); this.b = await Promise.all(row.map((x) => api.a(x, run.signal))); ¡this.c = await Promise.all([run.guard(a), api.b()]);',
    ),
    'what swallows the cancellation': body(
      '¡this.a = await Promise.allSettled([run.guard(a)]); ¡this.b = await run.guard(a).catch(() => []);',
    ),
    'a guard on one branch': body('¡this.a = await (id ? run.guard(a) : api.b());'),

    'a check around': body('await api.a(); if (id && run.isRunStillLatest()) this.a = 1; else ¡this.b = 1; ¡this.c = 1;'),
    'an early return': body('await api.a(); if (!run.isRunStillLatest() || !id) return; this.a = 1;'),
    'an early return that needs more': body('await api.a(); if (!run.isRunStillLatest() && id) return; ¡this.a = 1;'),
    'a check the wrong way round': body('await api.a(); if (run.isRunStillLatest()) return; ¡this.a = 1;'),
    'a check whose answer is dropped': body(
      'await api.a(); run.isRunStillLatest(); if (!run.isRunStillLatest()) print(); ¡this.a = 1;',
    ),
    'a check on one branch': body('await api.a(); if (id) run.throwCancelationIfRunNotLatest(); ¡this.a = 1;'),
    'a check on both branches': body(
      'await api.a(); if (id) run.throwCancelationIfRunNotLatest(); else if (run.signal.aborted) { return; } this.a = 1;',
    ),
    'checks in expressions': body(
      'await api.a(); run.isRunStillLatest() && this.a(); run.signal.aborted ? ¡this.b() : this.c(); if (run.signal.aborted === false) this.d(); run.signal.throwIfAborted(); this.e();',
    ),
    'a check before the await': body('if (!run.isRunStillLatest()) return; await api.a(); ¡this.a = 1;'),
    'an answer that is stored': body(
      'const early = run.isRunStillLatest(); await api.a(); const late = run.isRunStillLatest(); if (late) this.a = 1; if (early) ¡this.b = 1;',
    ),
    'a check in a helper': body(
      'const isStale = () => !run.isRunStillLatest(); await api.a(); if (isStale()) return; this.a = 1;',
    ),
    'a ticket of its own': body('const ticket = ++this.ticket; await api.a(); if (ticket !== this.ticket) return; this.a = 1;'),
    'a ticket, which no timeout changes': body(
      'this.id = id; await api.a(); if (this.id === id) ¡this.a = 1;',
      '@timeout(5) async',
    ),
    'a copy of a field that says nothing of the arguments': body(
      'const user = this.user; const a = await api.a(id); if (this.user !== user) return; ¡this.a = a;',
    ),
    'a copy of the field that is the input': body(
      'const text = this.text; const a = await api.a(text, { id: 1 }); if (this.text !== text) return; this.a = a;',
    ),
    'a copy of a field that the call has changed': member(`
      @latestOnly() async a(id) { this.n++; const n = this.n; await api.a(id); if (this.n === n) this.a = 1; }
      @latestOnly() async b(id) { this.next(); const n = this.n; await api.a(id); if (this.n === n) this.a = 1; }`),
    'a counter that the call has raised': body('this.n++; await api.a(); this.n--; ¡this.stock--;'),
    'a method that is given to forEach': body(
      'const a = await api.a(); ¡a.forEach(this.add); a.forEach(print); return a.map(this.parse);',
    ),
    'a list that is filled by push': body(
      'const a = [], b = []; for (const x of row) a.push(f(x, run.signal)); this.a = await Promise.all(a); this.a = await Promise.race(a); b.push(run.guard(f()), g()); ¡this.b = await Promise.all(b);',
    ),
    'a flag after a wait in the finally of a stopped body': body(
      'this.busy = true; try { await f(); } finally { await g(); ¡this.busy = false; await this.tell(); } this.busy = false;',
      STOPPABLE,
    ),
    'a flag before that wait, or checked after it': body(
      'this.busy = true; try { await f(); } finally { this.busy = false; await g(); if (run.isRunStillLatest()) this.busy = false; }',
      STOPPABLE,
    ),
    'a comparison that is no ticket': body('await api.a(); if (this.id === id) ¡this.a = 1;'),

    'the next round of a loop': body('for (const each of row) { ¡this.a = each; await api.a(); }'),
    'a loop that checks': body('while (run.isRunStillLatest()) { this.a = 1; await api.a(); } ¡this.b = 1;'),
    'a loop that checks at its end': body('do { this.a = 1; await api.a(); } while (!run.signal.aborted);'),
    'a continue that skips the check': body(
      'for (;;) { ¡this.a = 1; await api.a(); if (id) continue; if (run.signal.aborted) break; }',
    ),
    'an await on a branch that returns': body('if (id) { await api.a(); return; } this.a = 1;'),
    'an await on the other branch': body(
      'if (id) await api.a(); else this.a = 1; switch (id) { case 1: return; default: ¡this.b = 1; }',
    ),
    'for await': body('for await (const a of api.stream()) ¡this.a = a; ¡this.b = 1;'),
    'for await with a signal': body('for await (const a of api.stream(run.signal)) this.a = a;'),
    'code that cannot be reached': body('await api.a(); return; this.a = 1;'),

    'a late failure': body(
      'try { await api.a(); run.throwCancelationIfRunNotLatest(); this.a = 1; } catch (e) { if (!isCancelled(e)) ¡this.e = e; }',
    ),
    'a real failure of a guarded request': body(
      'await f(); try { await run.guard(api.a()); } catch (e) { if (isCancelled(e)) throw e; this.e = e; }',
    ),
    'a finally': body('try { await api.a(); run.throwCancelationIfRunNotLatest(); } finally { ¡this.busy = false; } this.a = 1;'),
    'a finally that gives back its own': body(
      'this.n++; try { await api.a(); } finally { this.n--; this.lock.release(); this.ids.delete(id); }',
    ),
    'a catch that lets the run go on': body('let a; try { a = await run.guard(api.a()); } catch {} ¡this.a = a;'),
    'a catch that does not': body(
      'let a; try { a = await run.guard(api.a()); } catch (e) { if (isCancelled(e)) throw e; this.e = e; } this.a = a;',
    ),

    'a then': body('return api.a().then((a) => { ¡this.a = a; }).catch(action((e) => ¡this.setError(e)));', '@latestOnly()'),
    'a then with a method': body('await ¡api.a().then(this.show);'),
    'a then for a value': body('return api.a().then((a) => this.parse(a)).then(this.parse);'),
    'a then that is guarded or checked': body(
      'await run.guard(api.a()).then((a) => (this.a = a)); await api.b().then((b) => { if (run.isRunStillLatest()) this.b = b; });',
    ),
    'a then inside a guard': body('await run.guard(api.a().then((a) => (¡this.a = a)));'),
    'a helper in the body': body(
      'const show = (a) => { this.a = a; }, careful = () => { if (!run.signal.aborted) this.a = 1; }; show(1); await f(); ¡show(2); careful();',
    ),
    'async callbacks': body('await Promise.all(row.map(async (x) => { this.a = 1; ¡this.b = await api.a(x); }));'),
    'callbacks whose time is unknown': body(
      'await api.a(); button.on("click", () => (this.a = 1)); function later() { this.b = 1; }',
    ),

    'a generator': body('this.a = yield api.a(); yield api.b().then((b) => (¡this.b = b));', GENERATOR),
    'an async generator': body('this.a = yield api.a(); ¡this.b = await api.b();', '@latestOnly() async *'),
    'a stoppable body': body('this.a = await api.a(); await row.map(async () => (¡this.b = await api.b()));', STOPPABLE),
    'a timeout': body('¡this.a = await api.a();', '@timeout(5) async'),
    'an answer that is assigned over an optimistic patch': body(
      'row.title = id; const a = await run.guard(api.a()); ¡row.title = a.title; runInAction(() => { ¡this.n = 1; row.savedAt = 1; });',
      '@optimistic({ apply(change, id, row) { change(row, { title: id }); change(this, { n: 1 }); } }) async',
    ),
    'the same in a link, with an apply that has a name': file(`
      function show(this: Vm, set, title) { set(this, { title }); }
      class Vm { @optimistic({ apply: show }) save(title) { return api.a().then((a) => { ¡this.title = a; }); } }`),
    'the same where the toolkit knows the call, or no other can overlap': member(`
      @optimistic({ apply(change) { change(this, { a: 1 }); } }) @stoppable() async b() { this.a = await f(); }
      @optimistic({ apply(change) { change(this, { a: 1 }); } }) *c() { this.a = yield f(); }
      @dropWhileBusy() @optimistic({ apply(change) { change(this, { a: 1 }); } }) async d() { this.a = await f(); }`),
    'members that no newer call cancels': member(
      '@dropWhileBusy() async a() { this.a = await f(); } async b() { this.a = await f(); }',
    ),
    fields: member(`
      @latestOnly() a = async () => { ¡this.a = await f(); };
      @latestOnly() accessor b = command(async () => { ¡this.a = await f(); });
      @latestOnly() c = command({ execute: async () => { ¡this.a = await f(); }, canExecute: () => true });
      @latestOnly({ property: 'run' }) d = { async run() { ¡this.a = await f(); }, async other() { this.a = await f(); } };
      @latestOnly() e = action(async () => { ¡this.a = await f(); });
      @latestOnly() f = flow(function* () { this.a = yield f(); });`),
    wrappers: member(`
      a = trackAsync(latestOnly(async () => { ¡this.a = await f(); }));
      b = timeout(limit(async () => { ¡this.a = await f(); }, 1), 5);
      c = latestOnly(stoppable(async () => { this.a = await f(); }));
      d = limit(async () => { this.a = await f(); }, 1);`),
    'a function that is wrapped by name': file(
      'async function fill(row) { ¡row.a = await f(); } export const a = latestOnly(fill);',
    ),
    "a resource's loader": member(`
      a = resource(() => this.id, async (id) => { ¡this.a = await f(id); });
      b = resource(() => this.id, async (id, run) => { this.a = await f(id, run.signal); await f(); run.progress(1, 1); });
      c = resource(() => this.id, stoppable(async (id) => { this.a = await f(id); }));`),
    'renamed imports': `import { latestOnly as latest, currentRun as now } from 'underway/core'; import * as u from 'underway/angular';
      const followed = latest({ follow: true });
      class Vm {
        @latest() async a() { this.a = await now().guard(f()); ¡this.b = await f(); }
        @u.timeout(5) async b() { this.a = await u.currentRun().guard(f()); ¡this.b = await f(); }
        @followed async c() { ¡this.b = await f(); }
      }`,
    'decorators that the file names': file(`const one = latestOnly(), same = one, made = (key) => latestOnly({ key });
      function slow(ms = 5) { return timeout(ms); } const loop = () => loop();
      class Vm { @same async a() { ¡this.a = await f(); } @made(f) async b() { ¡this.a = await f(); }
        @slow() async c() { ¡this.a = await f(); } @loop() async d() { this.a = await f(); } }`),
    'decorators that the file puts together': file(`const both = compose(trackAsync(), latestOnly());
      function read(target, name, descriptor) { return trackAsync()(target, name, latestOnly()(target, name, descriptor)); }
      const maybe = (isRead) => (isRead ? latestOnly() : trackAsync());
      class Vm { @both async a() { ¡this.a = await f(); } @read async b() { ¡this.a = await f(); } @maybe(false) async c() { this.a = await f(); } }`),
    'listed decorators, in a file that imports nothing of the toolkit': `import { newest, newest as renamed } from './a'; import * as team from './a';
      class Vm { @newest async a() { ¡this.a = await f(); } @newest({ key }) async b() { ¡this.a = await f(); }
        @renamed() async c() { ¡this.a = await f(); } @team.newest async d() { ¡this.a = await f(); } e = newest(async () => { ¡this.a = await f(); }); }`,
    'a write beside an unknown decorator': member(
      '@unlisted @latestOnly() async a() { ¡this.a = await f(); } @unlisted async b() { this.a = await f(); }',
    ),
    require: `const { latestOnly } = require('underway'); exports.a = latestOnly(async (row) => { ¡row.a = await f(); });`,
    "another library's names": `import { timeout } from 'other'; import { latestOnly } from 'underway';
      class Vm { @timeout(5) async a() { this.a = await f(); } }
      function make(latestOnly) { return latestOnly(async (row) => { row.a = await f(); }); }`,
  },

  'no-caught-cancellation': {
    'a catch around a guard': body('try { await run.guard(f()); } ¡catch (e) { toast(e); this.e = e; }'),
    'a catch around a sleep': body('try { await run.sleep(1); } ¡catch { this.failed = true; }', '@trackAsync() async'),
    'a catch around a signal': body('try { f(); await f(run.signal); } ¡catch (e) { throw new Error("no", { cause: e }); }'),
    'a catch around a check that throws': body(
      'try { await f(); run.throwCancelationIfRunNotLatest(); } ¡catch (e) { toast(e); }',
    ),
    'a catch around a plain await': body('await run.guard(f()); try { await f(); } catch (e) { toast(e); }'),
    'a catch after another': body('try { await run.guard(f()); } catch {} try { f(); } catch (e) { toast(e); }'),
    ...Object.fromEntries(
      [
        'if (isCancelled(e)) throw e; toast(e);',
        'if (!isCancelled(e)) toast(e);',
        'if (e instanceof CancelledError) return; toast(e);',
        'if ((e as Error).name !== "AbortError") toast(e);',
        'if (axios.isCancel(e) || isCancelled(e)) return; toast(e);',
        'if (run.signal.aborted) return; toast(e);',
        'const { signal } = run; if (signal.aborted) throw e; toast(e);',
        'if (isCancelled(run.signal.reason)) throw e; toast(e);',
        'run.throwCancelationIfRunNotLatest(); toast(e);',
        'if (e instanceof HttpError) toast(e); else throw e;',
        'if (e.status !== 404) throw e; this.a = null;',
        'switch (e.status) { case 404: this.a = null; break; default: throw e; }',
        'if (isHarmless(e)) return; toast(e);',
        'await row.rollback(); throw e;',
        'return Promise.reject(e);',
        'return [];',
        'if (isCancelled(e)) { print("cancelled"); return; } toast(e);',
        'this.e = isCancelled(e) ? undefined : e;',
        'throw isCancelled(e) ? e : new Error("no");',
      ].map((code) => [`a catch with: ${code}`, body(`try { await run.guard(f()); } catch (e) { ${code} }`)]),
    ),
    ...Object.fromEntries(
      [
        'toast(e); if (isCancelled(e)) throw e;',
        'if (axios.isCancel(e)) return; toast(e);',
        'if (id && isCancelled(e)) return; toast(e);',
        'if (isCancelled(row.signal.reason)) throw e; toast(e);',
        'if (isCancelled(e)) print(); toast(e);',
        'if (e instanceof Error) toast(e.message);',
        'if (e.status === 404) return; toast(e);',
        'runInAction(() => (this.e = e));',
        'this.e = e; throw e;',
      ].map((code) => [`a catch with: ${code}`, body(`try { await run.guard(f()); } ¡catch (e) { ${code} }`)]),
    ),
    'narrowing to an axios error, which its cancellation is too': body(
      'try { await f(run.signal); } ¡catch (e) { if (axios.isAxiosError(e)) toast(e); } try { await f(run.signal); } ¡catch (e) { if (e instanceof AxiosError) toast(e); }',
    ),
    'the same, of a guard': body('try { await run.guard(f()); } catch (e) { if (axios.isAxiosError(e)) toast(e); }'),
    "axios's test, of axios's own error": body('try { await f(run.signal); } catch (e) { if (!axios.isCancel(e)) toast(e); }'),
    "axios's test, imported, in a link": `import { isCancel } from 'axios'; ${body('await run.guard(f()).catch(¡(e) => { if (!isCancel(e)) toast(e); });')}`,
    'a finally that no newer call can overlap': body(
      'this.busy = true; try { await run.guard(f()); } finally { this.busy = false; }',
      '@dropWhileBusy() @timeout(5) async',
    ),
    'a handler of this file that checks': member(`
      @latestOnly() async a() { try { await currentRun().sleep(1); } catch (e) { this.fail(e); } }
      @latestOnly() async b() { try { await currentRun().sleep(1); } ¡catch (e) { this.show(e); } }
      fail(e) { if (!isCancelled(e)) toast(e); }
      show(e) { toast(e); }`),
    'the outer of two': body(
      'try { try { await run.guard(f()); } catch (e) { if (isCancelled(e)) throw e; toast(e); } } ¡catch (e) { toast(e); }',
    ),
    'an outer one that it cannot reach': body(
      'try { try { await run.guard(f()); } catch (e) { if (isCancelled(e)) return; throw e; } } catch (e) { toast(e); }',
    ),
    'a finally that writes': body(
      'try { await run.guard(f()); } finally { ¡this.busy = false; ¡runInAction(() => (this.a = 1)); ¡this.setBusy(false); }',
    ),
    'a finally after a catch that returns': body(
      'try { await run.guard(f()); } catch (e) { if (isCancelled(e)) return; } finally { ¡this.busy = false; }',
    ),
    'a finally that checks': body('try { await run.guard(f()); } finally { if (run.isRunStillLatest()) this.busy = false; }'),
    'a finally that cleans up': body(
      'try { await run.guard(f()); } finally { clearTimeout(id); print(); this.n--; this.socket.close(); }',
    ),
    links: body(
      'await run.guard(f()).then(g, ¡(e) => toast(e)); await f(run.signal).catch(¡toast); await run.sleep(1).finally(() => (¡this.busy = false));',
    ),
    'links that check, or need not': body(
      'await run.guard(f()).catch((e) => { if (!isCancelled(e)) toast(e); }); await run.guard(f().catch(toast));',
    ),
    'a generator': body('try { yield f(run.signal); } catch (e) { toast(e); } finally { this.busy = false; }', GENERATOR),
    'a stoppable body': body('try { await f(run.signal); } catch (e) { toast(e); } finally { this.busy = false; }', STOPPABLE),
    'a loader that throws a new error with the cause': member(`
      a = resource(f, async (id, { signal }) => { try { return await f(signal); } catch (e) { throw new Error('no', { cause: e }); } });
      b = poll(({ signal }) => f(signal).catch((cause) => { throw new HttpError(404, 'no', { cause }); }), { every: 5 });`),
    'a loader that also toasts, or hides the cause': member(`
      a = resource(f, async (id, { signal }) => { try { return await f(signal); } ¡catch (e) { toast(e); throw new Error('no', { cause: e }); } });
      b = resource(f, async (id, { signal }) => { try { return await f(signal); } ¡catch (e) { throw new Error('no', { cause: id }); } });`),
    "a poll's function": file('poll(async ({ signal }) => { try { await f(signal); } ¡catch (e) { toast(e); } }, { every: 5 });'),
    'an undecorated member': body('try { await run.guard(f()); } catch (e) { toast(e); }', 'async'),
  },

  'run-before-await': {
    'after an await': body('await f(); ¡currentRun(); ¡getCurrentRunTracker(this, "load");'),
    'inside the first await': body('await currentRun().guard(f(currentRun().signal));'),
    'after an await in the same expression': body('f(await g(), ¡currentRun().signal);'),
    'in a loop': body('for (const each of row) await ¡currentRun().guard(f(each));'),
    'on another branch': body('if (id) return await f(); await currentRun().sleep(1);'),
    'in a catch': body('try { await f(); } catch { ¡currentRun(); }'),
    'in a then': body('return f().then(() => ¡currentRun());', STOPPABLE),
    'in a callback that runs at once': body(
      'await Promise.all(row.map(async () => f(currentRun().signal))); row.map(() => ¡currentRun());',
    ),
    'in a generator': body('yield f(); currentRun();', GENERATOR),
    'in a stoppable body': body('await f(); currentRun();', STOPPABLE),
    'in a timer': body(
      'await new Promise((done) => setTimeout(() => done(¡currentRun()))); window.setInterval(() => row.map(() => ¡currentRun()));',
      STOPPABLE,
    ),
    'in a callback whose time is unknown': body('await f(() => currentRun()); setTimeout(limit(() => currentRun(), 1));'),
    'in a body inside a body': body('await f(); return limit(async () => currentRun(), 1);'),
    'in an undecorated member': body('await f(); currentRun();', 'async'),
  },

  'no-self-wait': {
    'whenIdle after an await': body(
      'await f(); await ¡whenIdle(this); await ¡whenIdle(this, "load"); await ¡whenIdle(this, ["a", this.load]); return ¡whenIdle(this);',
    ),
    'before the first await': body('await whenIdle(this);'),
    'in a generator': body('yield f(); yield whenIdle(this);', GENERATOR),
    'in a stoppable body': body('await f(); await whenIdle(this);', STOPPABLE),
    'of others': body(
      'await f(); await whenIdle(this, "save"); await whenIdle(this.child); await whenIdle(row); await whenIdle(this, "load", id + 1);',
    ),
    'not waited for': body('await f(); void whenIdle(this).then(g); await Promise.race([whenIdle(this), f()]);'),
    'waited for in other ways': body(
      'await f(); const idle = ¡whenIdle(this); await idle; await Promise.all([¡whenIdle(this).then(g)]);',
    ),
    'in a then': body('void f().then(() => whenIdle(this)); return f().then(() => ¡whenIdle(this));'),
    'flush of a target that leaves this member out': body('await f(); await flush(this); await ¡flush(this, "load");'),
    'flush of a target that has this member': body('await f(); await ¡flush(this);', '@debounce(5) async'),
    'drain, which cancels the call': body(
      'await drain(this); await run.guard(¡drain(this)); void ¡drain(this); await drain(row);',
    ),
    'drain, which waits for the call': body(
      'await f(); await ¡drain(this, { timeout: 5 }); void drain(this);',
      '@mustFinish() async',
    ),
    'drain in a stoppable body': body('await f(); await drain(this);', STOPPABLE),
    'dispose, which cancels the call': body('await f(); await dispose(this);'),
    'dispose, which waits for the call': body(
      'await f(); await ¡dispose(this); await dispose(this, { timeout: 5 });',
      '@mustFinish() async',
    ),
    'a wrapped function': file(
      'const load = limit(async () => { await f(); await whenIdle(other); await ¡whenIdle(load); }, 1);',
    ),
    'its own member, which has one slot': member(`
      @limit(1) async a(id) { await ¡this.a(id + 1); } @queueLatest *b() { yield ¡this.b(); }
      @limit({ concurrency: 1 }) @stoppable() c = async (ids) => { await Promise.all(ids.map((id) => ¡this.c(id))); };`),
    'its own member, with room for it': member(`
      @limit(2) async a() { await this.a(); } @queueLatest({ concurrency: 2 }) async b() { await this.b(); }
      @limit(SLOTS) async c() { await this.c(); } @limit(1) async d() { void this.d(); await this.child.d(); await super.d(); }`),
    'its own member, under a key': member(
      '@limit({ concurrency: 1, key: (id) => id }) async a(id) { await this.a(id + 1); await ¡this.a(id); }',
    ),
    'its own member, with the same arguments': member(`
      @coalesce() async a(id, page) { await this.a(page, id); await this.a(id); return ¡this.a(id, page); }
      @cache({ ttl: 5 }) async b(...all) { await ¡this.b(...all); } @coalesce async c() { await ¡this.c(); }`),
    'its own member, with arguments that have changed': member(`
      @coalesce() async a(id) { id++; await this.a(id); } @coalesce() async b(query) { query.page++; await this.b(query); }
      @cache() async c(id) { await Promise.all(f().map((id) => this.c(id))); } @coalesce({ key() { return this.n; } }) async d() { await this.d(); }`),
    'its own member, where something ends the wait': member(`
      @latestOnly() @limit(1) async a() { await this.a(); } @cache() async b() { invalidate(this, 'b'); await this.b(); }`),
    'its own wrapped function': file(
      'const a = limit(async () => { await ¡a(); }, 1); async function raw() { await raw(); } const b = limit(raw, 1);',
    ),
    'a command': member('save = command(async () => { await f(); await whenIdle(this); await ¡whenIdle(this.save); });'),
  },

  'return-the-work': {
    'a chain that is dropped': body('this.busy = true; ¡f().then(g).catch(h);', '@trackAsync() async'),
    'a chain after void, or an early return': body('if (id) return row; void ¡f().then(g);', '@trackAsync()'),
    'a wrapped function': file('limit(() => { ¡f().finally(g); }, 1);'),
    'a chain that is returned or awaited': member(
      '@trackAsync() a() { return f().then(g); } @trackAsync() async b() { await f().then(g); } @trackAsync() c = () => f().then(g);',
    ),
    'a chain beside other work': member(
      '@trackAsync() async a() { await f(); g().catch(h); } @trackAsync() b() { const p = f(); p.catch(h); return p; } @trackAsync() *c() { g().then(h); yield f(); }',
    ),
    'a chain that is let go on purpose': body('this.open = true; void analytics.track().catch(() => {});', '@trackAsync() async'),
    'a chain that is let go, but is the work': member(
      '@trackAsync() a() { void ¡f().catch(h); } @trackAsync() b() { this.busy = true; void ¡f().then(g).catch(h); }',
    ),
    'a forEach that waits': body('¡row.forEach(async (x) => { await f(x); });', '@dropWhileBusy() async'),
    'a forEach that does not wait, or beside other work': member(
      '@trackAsync() a(row) { row.forEach((x) => f(x)); } @trackAsync() async b(row) { await f(); row.forEach(async (x) => { await f(x); }); }',
    ),
    'a chain that is kept': body('this.pending = f().then(g);', '@trackAsync() async'),
    'an undecorated member': body('f().then(g);', 'async'),
  },

  'guard-inner-calls': {
    'a member after an await': saving('await f(); await ¡this.put(id); await ¡this.send.execute(); return ¡this.put(id);'),
    'a member before the first await': saving('await Promise.all([this.put(1), this.put(2)]);'),
    'a member in a loop, a list or a then': saving(
      'for (const x of row) await ¡this.put(x); await Promise.all(row.map((x) => ¡this.put(x))); await f().then(() => ¡this.put(id));',
    ),
    'a guarded member': saving('await f(); await run.guard(this.put(id)); const p = this.put(id); await run.guard(p);'),
    'a member that is not waited for': saving('await f(); void this.put(id);'),
    'what is undecorated, or must finish itself': saving('await f(); await this.plain(); await this.sure(); await row.put();'),
    'a stoppable body': saving('await f(); await this.put(id);', '@mustFinish() @stoppable() async'),
    'a generator': saving('yield f(); yield this.put(id);', '@mustFinish() *'),
    'a second write, in a body that can be stopped after the first': member(`@mustFinish() async sure() {}
      @trackAsync() async a() { await currentRun().guard(this.sure()); await ¡this.sure(); }
      @trackAsync() *b() { yield this.sure(); yield f(); void ¡this.sure(); }
      @trackAsync() async plain() { await this.sure(); await this.sure(); }
      @trackAsync() *asks() { yield f(); yield this.sure(); }
      @mustFinish() *whole() { yield this.sure(); yield this.sure(); }`),
    'a second write, beside a decorator that has or may have @mustFinish':
      file(`const sure = () => mustFinish(), mine = compose(limit(1), other);
      class Vm { @write async put() {} @write *a() { yield this.put(); yield this.put(); } @sure() *b() { yield this.put(); yield this.put(); }
        @unlisted() @limit(1) *c() { yield this.put(); yield this.put(); } @mine *d() { yield this.put(); yield this.put(); } }`),
    'a second write, beside decorators that are known not to': `import { definePolicy } from 'underway'; ${file(`const breaker = definePolicy({});
      class Vm { @write async put() {} @action.bound @limit(1) *a() { yield this.put(); yield ¡this.put(); }
        @logged @action('b') @breaker() @limit(1) *b() { yield this.put(); yield ¡this.put(); } }`)}`,
    'a member that may have @mustFinish': member(
      '@unlisted @limit(1) async a() {} @logged @limit(1) async b() {} @write async save() { await f(); await this.a(); await ¡this.b(); }',
    ),
    'commands with options, and for one row': member(`
      @limit(1) check = command({ execute: (row) => f(row), canExecute: (row) => row.isNew, allowConcurrent: true });
      @mustFinish() approve = command({ execute: async (row) => { await f(); await ¡this.check.with(row).execute(); }, canExecute: (row) => row.isNew });
      @limit(1) *both(a, b) { yield this.approve.with(a).execute(); yield ¡this.approve.with(b).execute(); }`),
    'a body that need not finish': saving('await f(); await this.put(id);', '@trackAsync() async'),
  },

  'key-the-write': {
    'each policy that skips': member(`
      @¡debounce(5) async save(id) { f(); } @¡throttle({ ms: 5 }) updateRow = async (rowId: number) => f();
      @¡queueLatest async #patch(this: Vm, id = 1) { f(); }`),
    'a write by its decorators': member(
      '@mustFinish() @¡debounce(5) async a(id) { f(); } @optimistic({ apply }) @¡queueLatest() async b(id) { f(); }',
    ),
    'a setter whose value is an id': member(
      '@mustFinish() @queueLatest() async setAssignee(userId) { f(); } @mustFinish() @¡queueLatest() async setTitle(id, title) { f(); }',
    ),
    'a key': member('@debounce({ wait: 5, key: (id) => id }) async save(id) { f(); }'),
    'a key on only one of two': member('@debounce({ wait: 5, key }) @¡queueLatest() async save(id) { f(); }'),
    'a read, or a write with no id': member(`
      @debounce(5) async load(id) { f(); } @debounce(5) async setSelected(id) { f(); } @debounce(5) async saved(id) { f(); }
      @debounce(5) async save(text, id) { f(); } @debounce(5) async update(grid) { f(); } @limit(1) async put(id) { f(); }`),
    'options that the file shows, or does not': file(`const WAIT = 5, KEYED = { wait: 5, key };
      class Vm { @¡debounce(WAIT) async save(id) { f(); } @debounce(KEYED) async put(id) { f(); }
        @debounce(elsewhere) async send(id) { f(); } @debounce({ ...elsewhere }) async post(id) { f(); } }`),
    'named and listed decorators':
      file(`const soon = () => debounce(5), keyed = (key) => debounce({ wait: 5, key }), given = (options) => debounce(options);
      class Vm { @¡soon() async save(id) { f(); } @keyed(f) async put(id) { f(); } @given(o) async post(id) { f(); } @later async send(id) { f(); } }`),
    'a wrapper or a command': file(
      'const save = ¡debounce(async (id) => f(id), 5); class Vm { @¡debounce(5) save = command(async (id) => f(id)); }',
    ),
  },

  'no-swallowed-step': {
    'a step before another': wizard('await ¡this.step(1); await ¡this.send.with(row).execute(); await this.step(3);'),
    'a step in a loop': wizard('for (const each of row) await ¡this.step(each);'),
    'a step before a member that is returned': wizard('await ¡this.step(); return this.loud();'),
    'a step before a value that is returned': wizard('await this.step(); return this.rows.map(String);'),
    'a result that is only handed back': wizard('const book = await this.step(); return book;'),
    'two steps in a catch': wizard('try { await f(); } catch { await ¡this.step(); await f(); }'),
    'a guarded step, and steps side by side': wizard(
      'await run.guard(¡this.step()); await Promise.all([¡this.step(), f()]); await Promise.all(row.map((x) => ¡this.step(x))); await f();',
    ),
    'a result that is taken apart': wizard('const { id: made } = await ¡this.step(); print(made);'),
    'a result that is passed on': wizard('const book = await ¡this.step(); this.open(book);'),
    'a result that is read at once': wizard('print((await ¡this.step()).id);'),
    'an undecorated method': wizard('await ¡this.step(); await f();', 'async'),
    'a generator': wizard('yield ¡this.step(); yield f();', '@limit(1) *'),
    'the last step': wizard('if (id) return await this.step(); await f(); await this.step(); this.isOpen = false;'),
    'a step that is not waited for': wizard('void this.step(); await f();'),
    'steps that reject': wizard('const a = await this.loud(); await other.step(); await f(a);'),
    'a result that is checked': wizard(
      'const book = await this.step(); if (!book) return; if ((await this.step()) === undefined) return; await f(book.id);',
    ),
    'a result with a fallback': wizard('const book = await this.step(); print(book?.id, book ?? 1);'),
    'a failure that is asked for': wizard(
      'await this.step(); if (stateOf(this, "step").error) return; await outcomeOf(this.step()); await Promise.allSettled([this.step()]); await f();',
    ),
    'a clean-up after the step': wizard('try { await this.step(); } finally { await f(); }'),
  },

  'capture-before-await': {
    'a write to the selected row': renaming(
      'await api.rename(this.shown.id, name); ¡this.shown.name = name; ¡this.shown!.meta.edits++; runInAction(() => { ¡this.draft.name = name; }); ¡Object.assign(this.shown, { name });',
    ),
    'an item in the selected row': renaming('await f(); ¡this.shown.tags[0] = name; ¡this.shown.items[id].name = name;'),
    'a row that is taken too late': renaming('await f(); const row = this.shown; ¡row.name = name;'),
    'a row that is taken in time': renaming('const row = this.shown; this.shown.busy = true; await f(); row.name = name;'),
    'an assignment whose left side is read before its await': renaming('this.shown.name = await f();'),
    'a catch, and a then': renaming(
      'try { await f().then(() => { ¡this.shown.name = name; }); } catch (e) { ¡this.shown.error = e; }',
    ),
    'a stoppable body': renaming('await f(); ¡this.shown.name = name;', '@optimistic({ apply }) @stoppable() async'),
    'a generator': renaming('yield f(); ¡this.shown.name = name;', '@write *'),
    'a field that no method assigns, the field itself, and an entry by its id': renaming(
      'await f(); this.fixed.name = name; this.other.name = name; this.byId[id].name = name; this.shown = null;',
    ),
    'a field that the body has just assigned': renaming('this.shown = await f(); this.shown.name = name;'),
    'a check that the row is the same': renaming(
      'await f(); if (this.shown?.id === id) this.shown.name = name; if (this.shown !== null) ¡this.shown.n = 1; if (id !== this.shownId) return; this.shown.n = 2;',
    ),
    'a read': renaming('await f(); this.shown.name = name;', '@limit(1) async'),
  },

  'policy-order': {
    'a retry above each policy that replaces calls': member(`
      @¡retry(3) @latestOnly() async a() { f(); } @¡retry(3) @timeout(5) @queueLatest async b() { f(); }
      @¡retry(3) @debounce(5) c = command({ execute: () => f() }); @¡retry(3) @throttle(5) async d() { f(); } @¡retry(3) @newest async e() { f(); }`),
    'a retry beneath them': member(
      '@latestOnly() @retry(3) async a() { f(); } @debounce(5) @queueLatest() @retry(3) async b() { f(); } @retry(3) @limit(1) async c() { f(); }',
    ),
    'a retry that no newer call can overtake': member(
      '@latestOnly() @retry(3) @debounce(5) async a() { f(); } @dropWhileBusy() @retry(3) @throttle(5) async b() { f(); }',
    ),
    wrappers: file(`const a = ¡retry(latestOnly(async () => f()), 3), b = latestOnly(retry(async () => f(), 3));
      const inner = debounce(async () => f(), 5), c = ¡retry(inner, 3); class Vm { @¡retry(3) d = latestOnly(async () => f()); }`),
    'a decorator whose order is not known': file(
      'const both = pipe(retry(3), latestOnly()); class Vm { @both async a() { f(); } }',
    ),
  },

  'own-the-model': {
    'each model': member('a = ¡resource(f, g); accessor b = ¡poll(f, { every: 5 }); #c = ¡new PagedList<Book>() as Books;'),
    'models in a record': member('tabs = { a: ¡new PagedList(), b: [¡new PagedList()] };'),
    'an owned model': member('a = own(this, resource(f, g)); b = own(app, new PagedList());'),
    'a model that is owned later': member(`a = resource(f, g); b = new PagedList(); c = new PagedList(); d = ¡new PagedList();
      constructor() { own(this, this.a); for (const each of [this.b, this.c]) own(this, each); own(this, autorun(() => this.d.total)); }`),
    'a model that a function is given': member('a = this.keep(resource(f, g));'),
    'what is not made for an instance by its field': member(
      'static a = new PagedList(); b = () => new PagedList(); c = api.poll(); d() { return poll(f); }',
    ),
  },
};

/** `places` are those of the reports, as `line:column` from 1. */
export const cases = Object.entries(table).flatMap(([rule, byTitle]) =>
  Object.entries(byTitle).map(([title, marked]) => ({
    rule,
    title,
    code: marked.replaceAll('¡', ''),
    places: marked
      .split('\n')
      .flatMap((text, line) => [...text.matchAll(/¡/g)].map(({ index }, count) => `${line + 1}:${index - count + 1}`)),
  })),
);
