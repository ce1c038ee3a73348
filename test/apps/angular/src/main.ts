import { HttpClient, provideHttpClient } from '@angular/common/http';
import { Component, computed, effect, inject, Injectable, provideBrowserGlobalErrorListeners, signal } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { autorun } from 'mobx';
import { command, currentRun, dropWhileBusy, isBusy, latestOnly, stateOf, trackAsync, trackAsyncNested } from 'underway/angular';
import { mountDevtools } from 'underway/devtools';
import { LibraryVm } from './manual/README-2';

@Injectable({ providedIn: 'root' })
class Store {
  private readonly http = inject(HttpClient);

  @trackAsync() @latestOnly() async search(text: string) {
    return currentRun().guard(this.http.get<Book[]>('/api/search', { params: { text } }));
  }

  @trackAsync() async report() {
    return currentRun().guard(this.http.get<Book>('/api/book?id=1'));
  }

  @trackAsyncNested()
  @dropWhileBusy()
  accessor save = command(async () => currentRun().guard(this.http.post('/api/save', { id: 1, title: 'Angular' })));
}

/** The mistake that the defaults invite: nothing meets this instance, so its decorators never see the field. */
class Unguarded {
  @trackAsyncNested() @dropWhileBusy() send = command(async () => 'sent');
}

@Component({ selector: 'app-child', template: '' })
class Child {
  private readonly store = inject(Store);

  ngOnInit() {
    void this.store.report();
  }
}

@Component({
  selector: 'app-root',
  imports: [Child],
  template: `
    @if (busy()) {
      <p role="status">Busy</p>
    }
    <input #box (input)="text.set(box.value)" />
    <ul>
      @for (book of found.value; track book.id) {
        <li>{{ book.title }}</li>
      }
    </ul>
    <button [disabled]="!store.save.canExecute" (click)="store.save.execute()">Save</button>
    <button (click)="unguarded.send.execute()">Unguarded</button>
    <button (click)="readme.save.execute()">README</button>
    <output>{{ readme.save.isExecuting }} {{ inMobx() }}</output>
    <app-child />
  `,
})
class App {
  readonly store = inject(Store);
  readonly unguarded = new Unguarded();
  readonly readme = new LibraryVm();
  readonly text = signal('');
  readonly inMobx = signal(false);
  readonly found = stateOf(this.store, 'search');
  readonly busy = computed(() => isBusy(this.store));

  constructor() {
    effect(() => this.text() && void this.store.search(this.text()));
    autorun(() => this.inMobx.set(this.readme.isSaving));
  }
}

Object.assign(globalThis, { api: { save: () => fetch('/api/save', { method: 'POST', body: '{"id":1}' }) } });
mountDevtools();
void bootstrapApplication(App, { providers: [provideBrowserGlobalErrorListeners(), provideHttpClient()] });
