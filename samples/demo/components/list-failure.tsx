import { observer } from 'mobx-react-lite';
import type { PagedList } from 'underway';
import type { Book } from '../../books';
import { messageOf } from '../view-models/toasts';
import { Failure } from './panel';

/** A failed poll leaves good rows as they are, so it gets a quiet line. */
export const ListFailure = observer(function ListFailure({ list }: { list: Pick<PagedList<Book>, 'state' | 'refresh'> }) {
  const { errored, error, dataLoaded } = list.state;
  if (!errored) return null;
  if (!dataLoaded) return <Failure error={error} retry={() => list.refresh()} />;
  return (
    <p className="row hint">
      <span className="grow">The last load failed. {messageOf(error)}.</span>
      <button className="quiet" onClick={() => list.refresh()}>
        Refresh
      </button>
    </p>
  );
});
