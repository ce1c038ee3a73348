import { observer } from 'mobx-react-lite';
import { useState } from 'react';
import { isBusy, stateOf } from 'underway';
import { genres, type Book } from '../../books';
import type { CatalogueVm } from '../view-models/catalogue';
import { Failure, Panel, Spinner } from './panel';

interface Props {
  vm: CatalogueVm;
  onEdit: (book: Book) => void;
}

const Row = observer(function Row({ vm, book, onEdit }: Props & { book: Book }) {
  const isReloading = isBusy(vm, 'reload', book.id);
  const isFavourite = !!book.isFavourite;
  const isDraft = book.id < 0;
  const failure = stateOf(vm, 'star', book.id).error
    ? 'Not saved'
    : stateOf(vm, 'reload', book.id).error
      ? 'Not reloaded'
      : undefined;
  return (
    <li className="row" aria-busy={isReloading}>
      <button
        className="quiet star"
        aria-label={`Favourite ${book.title}`}
        aria-pressed={isFavourite}
        disabled={isDraft}
        onClick={() => vm.star(book.id, !isFavourite)}
      >
        {isFavourite ? '★' : '☆'}
      </button>
      <span className="grow">
        {book.title} <span className="hint">{book.author}</span>
      </span>
      {failure && <span className="hint failed">{failure}</span>}
      {isReloading && <Spinner label={`Reloading ${book.title}`} />}
      <button className="quiet" aria-label={`Reload ${book.title}`} disabled={isDraft} onClick={() => vm.reload(book.id)}>
        Reload
      </button>
      <button className="quiet" aria-label={`Edit ${book.title}`} disabled={isDraft} onClick={() => onEdit(book)}>
        Edit
      </button>
      <button className="quiet" aria-label={`Delete ${book.title}`} disabled={isDraft} onClick={() => vm.remove(book.id)}>
        ✕
      </button>
    </li>
  );
});

function NewBook({ vm }: { vm: CatalogueVm }) {
  const [title, setTitle] = useState('');
  return (
    <form className="row" onSubmit={(event) => (event.preventDefault(), vm.addTitled(title), setTitle(''))}>
      <input aria-label="New book" placeholder="A book to add" value={title} onChange={(event) => setTitle(event.target.value)} />
      <button disabled={!title.trim()}>Add</button>
    </form>
  );
}

export const Catalogue = observer(function Catalogue({ vm, onEdit }: Props) {
  const { list } = vm;
  const { dataLoaded, inFlight, switchInProgress, errored, error, hasMorePages } = list.state;
  const { entities, total } = list.results;
  return (
    <Panel title="Catalogue" uses="PagedList, poll, @optimistic" busy={inFlight}>
      <div className="chips" role="group" aria-label="Shelf">
        {['', ...genres, 'Poetry'].map((genre) => (
          <button key={genre} aria-pressed={vm.genre === genre} onClick={() => vm.choose(genre)}>
            {genre || 'All'}
          </button>
        ))}
      </div>
      {!dataLoaded && !inFlight && !errored && <p className="placeholder unloaded">Nothing is loaded yet. Choose a shelf.</p>}
      {dataLoaded && !entities.length && !inFlight && !errored && <p className="placeholder">This shelf is empty.</p>}
      {dataLoaded && !switchInProgress && <NewBook vm={vm} />}
      <ul className={`rows ${switchInProgress || errored ? 'stale' : ''}`} aria-label="Books">
        {entities.map((book) => (
          <Row key={book.key ?? book.id} vm={vm} book={book} onEdit={onEdit} />
        ))}
      </ul>
      {errored && <Failure error={error} retry={() => list.refresh()} />}
      <div className="row">
        {hasMorePages && !errored && !switchInProgress && <button onClick={() => list.getNextPage()}>Load more</button>}
        {inFlight && <Spinner label="Loading books" />}
        <span className="hint" role="status">
          {switchInProgress ? 'Switching shelves…' : entities.length > 0 && `${entities.length} of ${total}`}
        </span>
      </div>
    </Panel>
  );
});
