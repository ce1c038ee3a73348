import { useId, type MouseEvent, type ReactNode } from 'react';
import { messageOf } from '../view-models/toasts';

export function Panel({ title, uses, busy, children }: { title: string; uses: string; busy?: boolean; children: ReactNode }) {
  const id = useId();
  return (
    <section className="panel" aria-labelledby={id} aria-busy={busy} tabIndex={-1}>
      <header>
        <h3 id={id}>{title}</h3>
        <code>{uses}</code>
      </header>
      {children}
    </section>
  );
}

export function Group({ title, children }: { title: string; children: ReactNode }) {
  return (
    <div className="column">
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export function Spinner({ label }: { label: string }) {
  return <span className="spinner" role="status" aria-label={label} />;
}

/** For a button that gives way to another: the second click of a double click would press that one. */
export function once(action: (event: MouseEvent) => unknown) {
  return (event: MouseEvent) => void (event.detail > 1 || action(event));
}

export function Failure({ error, retry }: { error: unknown; retry?: () => void }) {
  return (
    <p className="failure" role="alert">
      <span className="grow">{messageOf(error)}.</span>
      {retry && <button onClick={once(retry)}>Retry</button>}
    </p>
  );
}
