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

export const Editor = observer(function Editor({ vm, selection: { book }, onOpen }: Props) {
  const { drafts } = vm;
  const draft = book && drafts.of(book);
  return (
    <Panel title="Editor" uses="@mustFinish @coalesce" busy={isBusy(vm)}>
      {!book && <p className="hint">Pick a book to change its title.</p>}
      {book && (
        <form className="row" onSubmit={(event) => (event.preventDefault(), vm.save(book))}>
          <label htmlFor="title">Title</label>
          <input
            id="title"
            autoComplete="off"
            value={draft?.text ?? book.title}
            onChange={(event) => vm.type(book, event.target.value)}
          />
          {/* Not `disabled`, which would drop the focus. */}
          <button className="primary" aria-disabled={!vm.canSave(book)}>
            {draft && drafts.stateOf(draft).isBusy ? 'Saving…' : 'Save'}
          </button>
        </form>
      )}
      {book && drafts.isJustSaved(book) && (
        <p className="success" role="status">
          Saved.
        </p>
      )}
      <Unsaved drafts={drafts} shown={book} onOpen={onOpen} />
    </Panel>
  );
});
