import { subscribe, type RunEvent } from '../../runtime/api/subscribe';
import { now } from '../../runtime/support/clock';
import { misuse } from '../../runtime/support/errors';
import { checkOptions, type Rule } from '../../runtime/support/options';
import { hasMethod, isObject } from '../../runtime/support/values';
import { CallList } from './call-list';
import { detailsContent, element, legend } from './elements';
import { matches } from './filter';
import { record, type RecordedCall } from './recording';
import { addStyles } from './styles';

/** The options of `mountDevtools`. */
export interface DevtoolsOptions {
  /** Where the timeline goes. Default: a panel that floats over the page. */
  container?: Element;
  /** Shows only the calls of this target and of what it owns. Default: all calls. */
  target?: object;
}

const anElement: Rule = [(value) => hasMethod(value, 'append'), 'an element'];

/**
 * Shows a live timeline of the last 500 calls, in a panel over the page. Returns the function that removes it.
 *
 * Watch out: it shows arguments and results, passwords too. Mount it in development only.
 *
 * @example
 * const remove = mountDevtools();
 */
export function mountDevtools(options: DevtoolsOptions = {}): () => void {
  checkOptions('mountDevtools', options, { container: anElement, target: [isObject, 'an object or a wrapped function'] });
  if (typeof document === 'undefined') misuse('mountDevtools', 'it needs a page; call it in the browser');
  const calls = new Map<number, RecordedCall>();
  /** While it is paused: what it shows. The recording goes on. */
  let frozen: { calls: RecordedCall[]; time: number } | undefined;
  let frame: number | undefined;

  const list = new CallList(drawSoon);
  const filter = element('input', { type: 'search', 'aria-label': 'Filter calls', placeholder: 'Filter' });
  const pause = element('button', { type: 'button', 'aria-pressed': 'false' }, 'Pause');
  const clear = element('button', { type: 'button' }, 'Clear');
  const details = element('dl', { part: 'details' });
  const parts = [element('div', { class: 'toolbar', part: 'toolbar' }, filter, pause, clear), legend(), list.element, details];

  function draw(): void {
    frame = undefined;
    const { calls: all, time } = frozen ?? { calls: [...calls.values()], time: now() };
    const words = filter.value.trim().toLowerCase();
    const shown = words ? all.filter((call) => matches(call, words)) : all;
    list.show(shown, time);
    const content = list.selected ? detailsContent(list.selected, time) : [];
    // Left alone while it is the same, so that its text can be selected.
    if (details.textContent !== content.map((part) => part.textContent).join('')) details.replaceChildren(...content);
    if (!frozen && shown.some((call) => !call.end)) drawSoon();
  }

  /** Once a frame at most, however many events come. */
  function drawSoon(): void {
    frame ??= requestAnimationFrame(draw);
  }

  filter.addEventListener('input', drawSoon);
  pause.addEventListener('click', () => {
    frozen = frozen
      ? undefined
      : { calls: Array.from(calls.values(), (call) => ({ ...call, spans: [...call.spans] })), time: now() };
    pause.setAttribute('aria-pressed', String(!!frozen));
    drawSoon();
  });
  clear.addEventListener('click', () => {
    calls.clear();
    frozen &&= { ...frozen, calls: [] };
    drawSoon();
  });
  const unsubscribe = listen(options.target, (event) => {
    record(calls, event);
    if (!frozen) drawSoon();
  });
  const host = show(parts, options.container, drawSoon);

  return () => {
    unsubscribe();
    if (frame !== undefined) cancelAnimationFrame(frame);
    host.remove();
  };
}

function listen(target: object | undefined, listener: (event: RunEvent) => void): () => void {
  return target ? subscribe(target, listener) : subscribe(listener);
}

function show(parts: HTMLElement[], container: Element | undefined, onToggle: () => void): HTMLElement {
  const host = element('underway-devtools' as 'div');
  const root = host.attachShadow({ mode: 'open' });
  const panel = container
    ? element('div', { class: 'panel' }, ...parts)
    : element('details', { class: 'panel floating', open: '' }, element('summary', {}, 'underway'), ...parts);
  panel.addEventListener('toggle', onToggle);
  addStyles(root);
  root.append(panel);
  (container ?? document.body).append(host);
  return host;
}
