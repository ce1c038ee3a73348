import type { RunEvent } from '../../runtime/api/subscribe';
import { causeOf } from '../../runtime/support/causes';
import { now } from '../../runtime/support/clock';
import { isCancellation } from '../../runtime/support/errors';
import { describe } from './describe';
import { nameOf } from './naming';

export const phases = ['waiting', 'running', 'joined', 'retried'] as const;
export const outcomes = ['done', 'cancelled', 'failed'] as const;

/** A call in text and numbers only, so that it keeps nothing of the app alive. */
export interface RecordedCall {
  readonly id: number;
  readonly member: string;
  readonly args: string;
  readonly date: number;
  readonly spans: { phase: (typeof phases)[number]; from: number }[];
  attempts: number;
  end?: { outcome: (typeof outcomes)[number]; at: number; detail: string };
  lateError?: string;
  /** Rises with each change. */
  version: number;
}

const MAX_CALLS = 500;
const MAX_SPANS = 40;
const phaseAfter = { start: 'running', join: 'joined', retry: 'retried' } as const;
const outcomeAfter = { success: 'done', cancel: 'cancelled', error: 'failed' } as const;

function detailOf({ type, value, error }: RunEvent): string {
  if (!isCancellation(error)) return describe([type === 'success' ? value : error]);
  return (causeOf(error)?.text ?? error.message) + ('cause' in error ? ` (${describe([error.cause])})` : '');
}

/** Adds an event to the last calls, which are kept by id, oldest first. */
export function record(calls: Map<number, RecordedCall>, event: RunEvent): void {
  const { type, id } = event;
  if (type === 'call') {
    const member = nameOf(event.target, event.name);
    calls.set(id, {
      id,
      member,
      args: describe(event.args),
      date: Date.now(),
      spans: [{ phase: 'waiting', from: now() }],
      attempts: 0,
      version: 0,
    });
    if (calls.size > MAX_CALLS) calls.delete(calls.keys().next().value!);
    return;
  }
  const call = calls.get(id);
  if (!call || type === 'progress') return;
  call.version++;
  if (event.late) call.lateError = detailOf(event);
  else if (type === 'success' || type === 'cancel' || type === 'error')
    call.end = { outcome: outcomeAfter[type], at: now(), detail: detailOf(event) };
  else if (!call.end) {
    if (type === 'start') call.attempts++;
    call.spans[Math.min(call.spans.length, MAX_SPANS)] = { phase: phaseAfter[type], from: now() };
  }
}
