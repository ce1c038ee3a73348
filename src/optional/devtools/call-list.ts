import { element, rowContent } from './elements';
import type { RecordedCall } from './recording';
import { ROW_HEIGHT } from './styles';

/** The least time that the axis spans, so that short calls do not jump about. */
const LEAST_SPAN_MS = 2400;
const steps: Record<string, number> = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity };

/** A row for each call, on a time axis that fits the rows in view. It follows the newest call unless it is scrolled away. */
export class CallList {
  readonly element = element('div', { class: 'calls', part: 'calls', role: 'listbox', 'aria-label': 'Calls', tabindex: '0' });
  selected: RecordedCall | undefined = undefined;
  private calls: RecordedCall[] = [];
  private readonly rows = new Map<number, { element: HTMLElement; version: number }>();

  constructor(private readonly onChange: () => void) {
    this.element.addEventListener('scroll', onChange);
    this.element.addEventListener('keydown', (event) => this.onKey(event));
    this.element.addEventListener('click', ({ target }) => {
      const row = (target as Element).closest('[role=option]');
      const call = this.calls.find(({ id }) => this.rows.get(id)?.element === row);
      if (call) this.select(call.id === this.selected?.id ? undefined : call);
    });
  }

  show(calls: RecordedCall[], time: number): void {
    const { element: list, rows } = this;
    const { scrollTop, clientHeight } = list;
    const isFollowing = !this.selected && scrollTop + clientHeight >= (this.calls.length - 1) * ROW_HEIGHT;
    const ids = new Set(calls.map(({ id }) => id));
    for (const [id, row] of rows) if (!ids.has(id) && rows.delete(id)) row.element.remove();
    let next = list.firstElementChild;
    for (const call of calls) {
      const row = this.rowOf(call);
      if (row === next) next = row.nextElementSibling;
      else list.insertBefore(row, next);
    }
    this.calls = calls;
    this.selected = calls.find(({ id }) => id === this.selected?.id);
    if (!this.selected) list.removeAttribute('aria-activedescendant');
    if (isFollowing) list.scrollTop = calls.length * ROW_HEIGHT;
    this.fitAxis(time);
  }

  private rowOf(call: RecordedCall): HTMLElement {
    let row = this.rows.get(call.id);
    if (!row)
      this.rows.set(
        call.id,
        (row = { element: element('div', { id: `call-${call.id}`, role: 'option', 'aria-selected': 'false' }), version: -1 }),
      );
    if (row.version !== call.version) row.element.replaceChildren(...rowContent(call));
    row.version = call.version;
    return row.element;
  }

  private fitAxis(time: number): void {
    const { scrollTop, clientHeight } = this.element;
    const inView = this.calls.slice(Math.floor(scrollTop / ROW_HEIGHT), Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT));
    const start = inView[0]?.spans[0].from ?? time;
    const span = Math.max(LEAST_SPAN_MS, ...inView.map(({ end }) => (end?.at ?? time) - start));
    // On these rows only: set on the list, it would restyle all 500 in each frame.
    for (const { id } of inView) {
      const { style } = this.rows.get(id)!.element;
      for (const [name, value] of Object.entries({ start, span, now: time })) style.setProperty(`--${name}`, String(value));
    }
  }

  private onKey(event: KeyboardEvent): void {
    const { calls, selected } = this;
    const step = steps[event.key];
    if (step === undefined && event.key !== 'Escape') return;
    event.preventDefault();
    const from = selected ? calls.indexOf(selected) : step < 0 ? calls.length : -1;
    this.select(step ? calls[Math.max(0, Math.min(from + step, calls.length - 1))] : undefined);
  }

  private select(call: RecordedCall | undefined): void {
    this.rows.get(this.selected?.id ?? 0)?.element.setAttribute('aria-selected', 'false');
    this.selected = call;
    const row = this.rows.get(call?.id ?? 0)?.element;
    row?.setAttribute('aria-selected', 'true');
    row?.scrollIntoView({ block: 'nearest' });
    if (row) this.element.setAttribute('aria-activedescendant', row.id);
    // At the end of the list, `show` follows the newest call again.
    else this.element.scrollTop = this.element.scrollHeight;
    this.onChange();
  }
}
