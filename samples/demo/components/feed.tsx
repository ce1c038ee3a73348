import { observer } from 'mobx-react-lite';
import type { FeedVm } from '../view-models/feed';
import { ListFailure } from './list-failure';
import { Panel, Spinner } from './panel';

export const Feed = observer(function Feed({ vm: { list, books } }: { vm: FeedVm }) {
  const { inFlight, hasMorePages } = list.state;
  return (
    <Panel title="Feed" uses="PagedList, canLoadMore" busy={inFlight}>
      <ul className="tags" aria-label="Arrivals">
        {books.map((book) => (
          <li key={book.key ?? book.id}>{book.title}</li>
        ))}
      </ul>
      <div className="row">
        {hasMorePages ? (
          <button aria-disabled={!list.canLoadMore} onClick={() => list.getNextPage()}>
            Older arrivals
          </button>
        ) : (
          <span className="hint">That is all.</span>
        )}
        {inFlight && <Spinner label="Loading arrivals" />}
      </div>
      <ListFailure list={list} />
    </Panel>
  );
});
