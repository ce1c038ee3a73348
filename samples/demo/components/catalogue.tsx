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
  return (
    <li className="row" aria-busy={isReloading}>
      <span className="grow">
        {book.title} <span className="hint">{book.author}</span>
      </span>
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
  const reload = stateOf(vm, 'reload');
  return (
    <Panel title="Catalogue" uses="PagedList, isBusy by key" busy={inFlight}>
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
      {reload.status === 'error' && <Failure error={reload.error} />}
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
