import { outcomes, phases, type RecordedCall } from './recording';

const marks = { done: '✓', cancelled: '×', failed: '!' };

/** Strings among the children become text nodes, so nothing is ever read as markup. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Record<string, string> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  for (const name in attributes) made.setAttribute(name, attributes[name]);
  made.append(...children);
  return made;
}

/** The styles place it from these times, so that a change of the axis builds nothing anew. */
function placed(made: HTMLElement, from: number, to?: number): HTMLElement {
  made.style.setProperty('--from', String(from));
  if (to !== undefined) made.style.setProperty('--to', String(to));
  return made;
}

function markOf(outcome: (typeof outcomes)[number]): HTMLElement {
  return element('span', { class: `mark ${outcome}`, 'aria-hidden': 'true' }, marks[outcome]);
}

export function legend(): HTMLElement {
  return element(
    'p',
    { class: 'legend', part: 'legend' },
    ...phases.map((phase) => element('span', {}, element('span', { class: `span ${phase}` }), phase)),
    ...outcomes.map((outcome) => element('span', {}, markOf(outcome), outcome)),
  );
}

export function rowContent({ member, args, spans, end }: RecordedCall): HTMLElement[] {
  const story = [...spans.map(({ phase }) => phase), end?.outcome ?? 'open'].join(', ');
  const bars = spans.map(({ phase, from }, index) =>
    placed(element('span', { class: `span ${phase}` }), from, spans[index + 1]?.from ?? end?.at),
  );
  return [
    element('span', { class: 'label', part: 'label' }, `${member}(${args})`),
    element(
      'span',
      { class: 'track', role: 'img', 'aria-label': story },
      ...bars,
      ...(end ? [placed(markOf(end.outcome), end.at)] : []),
    ),
  ];
}

export function detailsContent(
  { member, args, date, spans, attempts, end, lateError }: RecordedCall,
  time: number,
): HTMLElement[] {
  const [{ from }, first] = spans;
  const until = end?.at ?? time;
  const ms = (duration: number): string => `${Math.round(duration)} ms`;
  return Object.entries({
    Member: member,
    Arguments: args || 'none',
    Times: `at ${new Date(date).toLocaleTimeString()}, waited ${ms((first?.from ?? until) - from)}, ${ms(until - from)} in all`,
    Attempts: attempts || first?.phase !== 'joined' ? String(attempts) : "0; it shares another call's",
    Outcome: end ? `${end.outcome}: ${end.detail}` : 'underway',
    ...(lateError && { 'Failed later': lateError }),
  }).flatMap(([name, text]) => [element('dt', {}, name), element('dd', {}, text)]);
}
