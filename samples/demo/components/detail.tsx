import { observer } from 'mobx-react-lite';
import type { Resource } from 'underway';
import type { Book } from '../../books';
import { Failure, Panel, Spinner } from './panel';

export const Detail = observer(function Detail({ book }: { book: Resource<Book | null> }) {
  const { value, error, isLoading, isRefreshing } = book;
  return (
    <Panel title="Details" uses="resource" busy={isLoading || isRefreshing}>
      {value === null && <p className="hint">This book has been deleted.</p>}
      {value === undefined && !isLoading && !error && <p className="hint">Pick a book from the search or the catalogue.</p>}
      {isLoading && <Spinner label="Loading details" />}
      {value && (
        <div>
          <p className="title">{value.title}</p>
          <p className="hint">{[value.author, value.genre].filter(Boolean).join(' · ')}</p>
          {value.note && <p className="note">{value.note}</p>}
        </div>
      )}
      {error !== undefined && <Failure error={error} retry={book.reload} />}
    </Panel>
  );
});
