import { Component, NgZone, provideBrowserGlobalErrorListeners, provideZoneChangeDetection, signal } from '@angular/core';
import { provideClientHydration } from '@angular/platform-browser';
import { provideRouter, RouterOutlet } from '@angular/router';
import { dispose, handleErrors, own, poll } from 'underway/angular';
import { ExportPage } from '../manual/angular-and-nestjs-2';
import { BookTitle } from '../manual/angular-and-nestjs-3';
import { LikeButton } from '../manual/angular-and-nestjs-4';

declare const API: string;

async function get(path: string, signal?: AbortSignal) {
  const answer = await fetch(`${API}api/${path}`, { signal });
  if (!answer.ok) throw new Error(`${answer.status}`);
  return answer.json();
}

// What the manual's examples take for granted.
Object.assign(globalThis, {
  api: {
    job: (signal?: AbortSignal) => get('feed', signal).then(() => ({ isDone: false })),
    book: (id: number, signal?: AbortSignal) => get(`book?id=${id}`, signal),
    like: () => get('favourite'),
  },
});

handleErrors((error, _target, name) => console.warn(`toast for ${name}: ${error}`));

@Component({ selector: 'app-ticks', template: `<output>{{ inZone().join() }}</output>` })
class Ticks {
  readonly inZone = signal<boolean[]>([]);

  constructor() {
    const note = () => this.inZone.update((before) => [...before, NgZone.isInAngularZone()]);
    own(this, poll(note, { every: 50, until: () => this.inZone().length === 3 }));
  }

  ngOnDestroy() {
    void dispose(this);
  }
}

@Component({
  selector: 'app-page',
  imports: [ExportPage, BookTitle, LikeButton, Ticks],
  template: `
    @if (isShown()) {
      <export-page />
    }
    <book-title [id]="id()" />
    <like-button />
    <button (click)="isShown.set(false)">Remove</button>
    <button (click)="id.set(id() + 1)">Next</button>
    @if (id() > 3) {
      <app-ticks />
    }
  `,
})
class Page {
  readonly isShown = signal(true);
  readonly id = signal(2);
}

@Component({ selector: 'app-root', imports: [RouterOutlet], template: '<router-outlet />' })
export class App {}

export const providers = [
  'Zone' in globalThis ? provideZoneChangeDetection() : [],
  provideBrowserGlobalErrorListeners(),
  provideClientHydration(),
  provideRouter(['', 'prerendered'].map((path) => ({ path, component: Page }))),
];
