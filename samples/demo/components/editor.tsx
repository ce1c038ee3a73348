import { observer } from 'mobx-react-lite';
import { useEffect, useRef } from 'react';
import { stateOf } from 'underway';
import type { EditorVm } from '../view-models/editor';
import { Failure, Panel } from './panel';

export const Editor = observer(function Editor({ vm }: { vm: EditorVm }) {
  const { book, save } = vm;
  const { status, error } = stateOf(vm, 'save');
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => input.current?.focus(), [book]);

  return (
    <Panel title="Editor" uses="command, @dropWhileBusy" busy={save.isExecuting}>
      {!book && <p className="hint">Pick a book to change its title.</p>}
      {book && (
        <form className="row" onSubmit={(event) => (event.preventDefault(), save.execute())}>
          <label htmlFor="title">Title</label>
          <input id="title" ref={input} value={vm.title} onChange={(event) => vm.setTitle(event.target.value)} />
          <button className="primary" disabled={!save.canExecute}>
            {save.isExecuting ? 'Saving…' : 'Save'}
          </button>
        </form>
      )}
      {status === 'success' && (
        <p className="success" role="status">
          Saved.
        </p>
      )}
      {status === 'error' && <Failure error={error} />}
    </Panel>
  );
});
