import { observer } from 'mobx-react-lite';
import { isBusy } from 'underway';
import type { Book } from '../../books';
import type { EditorVm } from '../view-models/editor';
import type { SelectionVm } from '../view-models/selection';
import { Panel } from './panel';
import { Unsaved } from './unsaved';

interface Props {
  vm: EditorVm;
  selection: SelectionVm;
  onOpen: (book: Book) => void;
}

export const Editor = observer(function Editor({ vm, selection, onOpen }: Props) {
  const { book, isLoading } = selection;
  const { drafts } = vm;
  const draft = book && drafts.of(book);
  const isBlank = draft?.text.trim() === '';
  return (
    <Panel title="Editor" uses="@mustFinish @coalesce" busy={isBusy(vm)}>
      {!book && !isLoading && <p className="hint">Pick a book to change its title.</p>}
      {(book || isLoading) && (
        <form className="row" onSubmit={(event) => (event.preventDefault(), book && vm.save(book))}>
          <label htmlFor="title">Title</label>
          <input
            id="title"
            autoComplete="off"
            readOnly={isLoading && !draft}
            aria-describedby={isBlank ? 'blank' : undefined}
            value={draft?.text ?? book?.title ?? ''}
            onChange={(event) => book && vm.type(book, event.target.value)}
          />
          {/* Not `disabled`, which would drop the focus. */}
          <button className="primary" aria-disabled={!book || !vm.canSave(book)}>
            {draft && drafts.stateOf(draft).isBusy ? 'Saving…' : 'Save'}
          </button>
        </form>
      )}
      {isBlank && (
        <p id="blank" className="hint" role="status">
          A book needs a title.
        </p>
      )}
      {book && drafts.isJustSaved(book) && (
        <p className="success" role="status">
          Saved.
        </p>
      )}
      <Unsaved drafts={drafts} selection={selection} shown={book} onOpen={onOpen} />
    </Panel>
  );
});
