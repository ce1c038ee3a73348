import { observer } from 'mobx-react-lite';
import { isNotFound } from '../../api';
import type { Book } from '../../books';
import type { Drafts } from '../view-models/drafts';
import type { SelectionVm } from '../view-models/selection';
import { messageOf } from '../view-models/toasts';
import { once } from './panel';

interface Props {
  drafts: Drafts;
  selection?: SelectionVm;
  /** The book whose text is in the panel's own input. */
  shown?: Book;
  /** With this, it also lists the texts that the user has left without saving. */
  onOpen?: (book: Book) => void;
}

/** The texts that the server has refused, whichever book is open now. */
export const Unsaved = observer(function Unsaved({ drafts, selection, shown, onOpen }: Props) {
  return drafts.all.map((draft) => {
    const { book, text } = draft;
    const { status, error } = drafts.stateOf(draft);
    const isShown = book.id === shown?.id;
    const hasFailed = status === 'error';
    if (!hasFailed && !(onOpen && status === 'idle' && !isShown)) return null;
    const isDeleted = selection?.isDeleted(book.id) || (hasFailed && isNotFound((error as Error).cause));
    const reason = hasFailed ? messageOf(error) : `Not saved: ${draft.action}`;
    return (
      <div key={book.id} className={`row wrap ${hasFailed ? 'failure' : 'notice'}`} role={hasFailed ? 'alert' : 'status'}>
        <p className="grow">
          {isDeleted ? `Could not ${draft.action}. The book has been deleted` : reason}.
          {!isShown && !draft.action.includes(`“${text.trim()}”`) && <q>{text}</q>}
        </p>
        {!isDeleted && hasFailed && <button onClick={once(() => drafts.save(draft))}>Retry</button>}
        {!isDeleted && !hasFailed && <button onClick={once(() => onOpen?.(book))}>Open</button>}
        <button onClick={once(() => drafts.discard(book))}>Discard</button>
      </div>
    );
  });
});
