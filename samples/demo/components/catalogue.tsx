import { observer } from 'mobx-react-lite';
import type { MouseEvent } from 'react';
import { isBusy } from 'underway';
import { genres, type Book } from '../../books';
import type { SessionVm } from '../view-models/session';
import { ListFailure } from './list-failure';
import { once, Panel, Spinner } from './panel';
import { Unsaved } from './unsaved';

interface Props {
  vm: SessionVm;
  onEdit: (book: Book) => void;
}

const Row = observer(function Row({ vm: { reads, writes }, book, onEdit }: Props & { book: Book }) {
  const isReloading = isBusy(reads.catalogue, 'reload', book.id);
  const isFavourite = !!book.isFavourite;
  const isDraft = book.id < 0;

  // The focus goes to the next row, but not to its ✕, where a held key would delete that one too.
  function remove({ currentTarget }: MouseEvent) {
    const row = currentTarget.closest('li')!;
    ((row.nextElementSibling ?? row.previousElementSibling) as HTMLElement | null)?.focus({ preventScroll: true });
    void writes.remove(book);
  }

  return (
    <li className="row" aria-busy={isReloading} tabIndex={-1}>
      <button
        className="quiet star"
        aria-label={`Favourite ${book.title}`}
        aria-pressed={isFavourite}
        disabled={isDraft}
        onClick={() => writes.star(book, !isFavourite)}
      >
        {isFavourite ? '★' : '☆'}
      </button>
      <span className="grow">
        {book.title} <span className="hint">{book.author}</span>
      </span>
      {isReloading && <Spinner label={`Reloading ${book.title}`} />}
      <button
        className="quiet"
        aria-label={`Reload ${book.title}`}
        disabled={isDraft}
        onClick={() => reads.catalogue.reload(book)}
      >
        Reload
      </button>
      <button className="quiet" aria-label={`Edit ${book.title}`} disabled={isDraft} onClick={() => onEdit(book)}>
        Edit
      </button>
      <button className="quiet" aria-label={`Delete ${book.title}`} disabled={isDraft} onClick={once(remove)}>
        ✕
      </button>
    </li>
  );
});

export const Catalogue = observer(function Catalogue({ vm, onEdit }: Props) {
  const { newBook } = vm;
  const { catalogue } = vm.reads;
  const { list, books, total } = catalogue;
  const { dataLoaded, inFlight, errored, hasMorePages } = list.state;
  return (
    <Panel title="Catalogue" uses="PagedList, poll, @optimistic" busy={inFlight}>
      <div className="chips" role="group" aria-label="Shelf">
        {['', ...genres, 'Poetry'].map((genre) => (
          <button key={genre} aria-pressed={catalogue.genre === genre} onClick={() => catalogue.choose(genre)}>
            {genre || 'All'}
          </button>
        ))}
      </div>
      <form className="row" onSubmit={(event) => (event.preventDefault(), newBook.add(catalogue.genre))}>
        <input
          aria-label="New book"
          placeholder="A book to add"
          value={newBook.title}
          onChange={(event) => newBook.type(event.target.value)}
        />
        <button aria-disabled={!newBook.title.trim()}>Add</button>
      </form>
      {!dataLoaded && !errored && <p className="placeholder unloaded">Loading the shelf…</p>}
      {dataLoaded && !books.length && !hasMorePages && <p className="placeholder">This shelf is empty.</p>}
      <ul className="rows" aria-label="Books">
        {books.map((book) => (
          <Row key={book.key ?? book.id} vm={vm} book={book} onEdit={onEdit} />
        ))}
      </ul>
      {dataLoaded && (
        <div className="row list-end">
          {hasMorePages && <button onClick={() => list.getNextPage()}>Load more</button>}
          <span className="hint" role="status">
            {total > 0 && `${books.length} of ${total}`}
          </span>
          {inFlight && <Spinner label="Loading books" />}
        </div>
      )}
      <Unsaved drafts={newBook.drafts} />
      <ListFailure list={list} />
    </Panel>
  );
});
