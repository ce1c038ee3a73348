import { makeAutoObservable } from 'mobx';
import type { RunEvent } from 'underway';

export const phases = ['waiting', 'running', 'joined', 'retried'] as const;
export const outcomes = ['done', 'cancelled', 'failed'] as const;

export interface Bar {
  id: number;
  label: string;
  spans: { phase: (typeof phases)[number]; from: number }[];
  end?: { outcome: (typeof outcomes)[number]; at: number };
}

const phaseAfter = { start: 'running', join: 'joined', retry: 'retried' } as const;
const outcomeOf = { success: 'done', cancel: 'cancelled', error: 'failed' } as const;
const MAX_BARS = 14;
const KEEP_MS = 6000;

/** Turns the events of `subscribe`, and nothing else, into a bar for each call. */
export class Recording {
  bars: Bar[] = [];
  now = performance.now();
  private isTicking = false;

  constructor() {
    makeAutoObservable(this);
  }

  add({ type, id, name, args }: RunEvent) {
    const now = (this.now = performance.now());
    if (type === 'call') {
      const shown = args.filter((arg) => typeof arg === 'string' || typeof arg === 'number');
      const recent = this.bars.filter(
        ({ end }, index) => !end || (now - end.at < KEEP_MS && this.bars.length - index < MAX_BARS),
      );
      this.bars = [...recent, { id, label: `${String(name)}(${shown.join()})`, spans: [{ phase: 'waiting', from: now }] }];
      if (!this.isTicking) this.tick();
      return;
    }
    const bar = this.bars.find((candidate) => candidate.id === id);
    if (!bar || bar.end || type === 'progress') return;
    if (type === 'start' || type === 'join' || type === 'retry') bar.spans.push({ phase: phaseAfter[type], from: now });
    else bar.end = { outcome: outcomeOf[type], at: now };
  }

  clear() {
    this.bars = [];
  }

  private tick() {
    this.isTicking = this.bars.some((bar) => !bar.end);
    if (!this.isTicking) return;
    this.now = performance.now();
    requestAnimationFrame(() => this.tick());
  }
}
