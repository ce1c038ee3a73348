import { observer } from 'mobx-react-lite';
import type { SelectionVm } from '../view-models/selection';
import { Failure, Panel, Spinner } from './panel';

export const Detail = observer(function Detail({ selection }: { selection: SelectionVm }) {
  const { value, error, isLoading, isRefreshing, reload } = selection.detail;
  const isDeleted = selection.isDeleted(selection.id);
  return (
    <Panel title="Details" uses="resource" busy={isLoading || isRefreshing}>
      {isDeleted && <p className="hint">This book has been deleted.</p>}
      {selection.id === undefined && <p className="hint">Pick a book from the search or the catalogue.</p>}
      {isLoading && <Spinner label="Loading details" />}
      {value && !isDeleted && (
        <div>
          <p className="title">{value.title}</p>
          <p className="hint">{[value.author, value.genre].filter(Boolean).join(' · ')}</p>
          {value.note && <p className="note">{value.note}</p>}
        </div>
      )}
      {error !== undefined && <Failure error={error} retry={reload} />}
    </Panel>
  );
});
