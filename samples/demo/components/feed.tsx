import { observer } from 'mobx-react-lite';
import type { FeedVm } from '../view-models/feed';
import { Failure, Panel, Spinner } from './panel';

export const Feed = observer(function Feed({ vm }: { vm: FeedVm }) {
  const { dataLoaded, inFlight, errored, error, hasMorePages } = vm.list.state;
  return (
    <Panel title="Feed" uses="PagedList with cursors" busy={inFlight}>
      <ul className="tags" aria-label="Arrivals">
        {vm.list.results.entities.map((book) => (
          <li key={book.id}>{book.title}</li>
        ))}
      </ul>
      {errored && <Failure error={error} />}
      <div className="row">
        {hasMorePages || !dataLoaded ? (
          <button onClick={() => vm.more()}>Show arrivals</button>
        ) : (
          <span className="hint">That is all.</span>
        )}
        {inFlight && <Spinner label="Loading arrivals" />}
      </div>
    </Panel>
  );
});
