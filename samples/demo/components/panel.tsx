import { useId, type ReactNode } from 'react';

export function Panel({ title, uses, busy, children }: { title: string; uses: string; busy?: boolean; children: ReactNode }) {
  const id = useId();
  return (
    <section className="panel" aria-labelledby={id} aria-busy={busy}>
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

export function Failure({ error, retry }: { error: unknown; retry?: () => void }) {
  return (
    <p className="failure" role="alert">
      {error instanceof Error ? error.message : 'Something went wrong'}.{retry && <button onClick={retry}>Retry</button>}
    </p>
  );
}
