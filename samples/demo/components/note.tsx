import { observer } from 'mobx-react-lite';
import { flush, isBusy } from 'underway';
import type { NoteVm } from '../view-models/note';
import type { SelectionVm } from '../view-models/selection';
import { thenFocus } from './focus';
import { once, Panel } from './panel';
import { Unsaved } from './unsaved';

export const Note = observer(function Note({ vm, selection }: { vm: NoteVm; selection: SelectionVm }) {
  const { book, isLoading } = selection;
  const { drafts } = vm;
  const draft = book && drafts.of(book);
  const isOpen = !!book && vm.openId === book.id;
  return (
    <Panel title="Note" uses="@mustFinish @debounce, flush" busy={isBusy(vm)}>
      {!book && <p className="hint">Pick a book to write a note on it.</p>}
      {isOpen && (
        <textarea
          id="note"
          aria-label={`Note on ${book.title}`}
          readOnly={isLoading && !draft}
          value={draft?.text ?? book.note ?? ''}
          onChange={(event) => vm.type(book, event.target.value)}
          onBlur={() => void flush(vm)}
        />
      )}
      {book && (
        <div className="row">
          <button onClick={once(() => thenFocus('note', () => vm.toggle(book)))}>
            {isOpen ? 'Close the note' : 'Write a note'}
          </button>
          <span className="hint" role="status">
            {draft && drafts.stateOf(draft).status !== 'error' && 'Saving…'}
            {drafts.isJustSaved(book) && 'Note saved.'}
          </span>
        </div>
      )}
      <Unsaved drafts={drafts} selection={selection} shown={isOpen ? book : undefined} />
    </Panel>
  );
});
