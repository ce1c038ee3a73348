import { observer } from 'mobx-react-lite';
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
  const isFavourite = vm.isFavourite(book);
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
        onClick={() => vm.star(book.id, !isFavourite)}
      >
        {isFavourite ? '★' : '☆'}
      </button>
      <span className="grow">
        {book.title} <span className="hint">{book.author}</span>
      </span>
      {failure && <span className="hint failed">{failure}</span>}
      {isReloading && <Spinner label={`Reloading ${book.title}`} />}
      <button className="quiet" aria-label={`Reload ${book.title}`} onClick={() => vm.reload(book.id)}>
        Reload
      </button>
      <button className="quiet" aria-label={`Edit ${book.title}`} onClick={() => onEdit(book)}>
        Edit
      </button>
    </li>
  );
});

export const Catalogue = observer(function Catalogue({ vm, onEdit }: Props) {
  const { list } = vm;
  const { dataLoaded, inFlight, switchInProgress, errored, error, hasMorePages } = list.state;
  const { entities, total } = list.results;
  return (
    <Panel title="Catalogue" uses="PagedList, @optimistic, state by key" busy={inFlight}>
      <div className="chips" role="group" aria-label="Shelf">
        {['', ...genres, 'Poetry'].map((genre) => (
          <button key={genre} aria-pressed={vm.genre === genre} onClick={() => vm.choose(genre)}>
            {genre || 'All'}
          </button>
        ))}
      </div>
      {!dataLoaded && !inFlight && !errored && <p className="placeholder unloaded">Nothing is loaded yet. Choose a shelf.</p>}
      {dataLoaded && !entities.length && !inFlight && !errored && <p className="placeholder">This shelf is empty.</p>}
      <ul className={`rows ${switchInProgress || errored ? 'stale' : ''}`} aria-label="Books">
        {entities.map((book) => (
          <Row key={book.id} vm={vm} book={book} onEdit={onEdit} />
        ))}
      </ul>
      {errored && <Failure error={error} retry={() => list.getNextPage()} />}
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
