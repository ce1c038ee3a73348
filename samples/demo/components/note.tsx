import { observer } from 'mobx-react-lite';
import { stateOf } from 'underway';
import type { SessionVm } from '../view-models/session';
import { Panel } from './panel';

const words = { idle: '', pending: 'Saving…', success: 'Note saved.', error: 'Not saved.' };

export const Note = observer(function Note({ vm }: { vm: SessionVm }) {
  const { note } = vm;
  const { book } = vm.editor;
  return (
    <Panel title="Note" uses="@mustFinish @debounce, dispose">
      {!book && <p className="hint">Pick a book to write a note on it.</p>}
      {book && !note && <button onClick={() => vm.openNote(book)}>Write a note</button>}
      {note && (
        <>
          <textarea
            aria-label={`Note on ${note.book.title}`}
            autoFocus
            value={note.text}
            onChange={(event) => note.type(event.target.value)}
          />
          <div className="row">
            <button onClick={() => vm.closeNote()}>Close the note</button>
            <span className="hint" role="status">
              {words[stateOf(note, 'save').status]}
            </span>
          </div>
        </>
      )}
    </Panel>
  );
});
