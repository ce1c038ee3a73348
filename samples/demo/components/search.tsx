import { observer } from 'mobx-react-lite';
import { useState, type KeyboardEvent } from 'react';
import { outcomeOf } from 'underway';
import type { Book } from '../../books';
import type { SearchVm } from '../view-models/search';
import { Failure, Panel, Spinner } from './panel';

const SHOWN = 5;

export const Search = observer(function Search({ vm, onPick }: { vm: SearchVm; onPick: (book: Book) => void }) {
  const [active, setActive] = useState<number>();
  const found = vm.books;
  const { error, isLoading, isRefreshing, reload } = vm.results;
  const isBusy = isLoading || isRefreshing;
  const books = found?.slice(0, SHOWN) ?? [];
  const index = books.findIndex((book) => book.id === active);

  function type(text: string) {
    setActive(undefined);
    vm.type(text);
  }

  function pick(book: Book) {
    type('');
    onPick(book);
  }

  async function pickWhenLoaded(input: Element) {
    const chosen = await outcomeOf(vm.choose(active));
    // Not if the user has gone on to something else meanwhile.
    if (chosen.status === 'success' && chosen.value && document.activeElement === input) pick(chosen.value);
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.key === 'ArrowDown') setActive((books[index + 1] ?? books[0])?.id);
    else if (event.key === 'ArrowUp') setActive((books[index - 1] ?? books.at(-1))?.id);
    else if (event.key === 'Enter' && vm.text.trim()) void pickWhenLoaded(event.currentTarget);
    else if (event.key === 'Escape') type('');
    else return;
    event.preventDefault();
  }

  return (
    <Panel title="Search" uses="resource, @debounce @retry" busy={isBusy}>
      <div className="row">
        <input
          role="combobox"
          aria-label="Title or author"
          aria-autocomplete="list"
          aria-controls="suggestions"
          aria-expanded={books.length > 0}
          aria-activedescendant={index < 0 ? undefined : `suggestion-${active}`}
          placeholder="Title or author"
          value={vm.text}
          onChange={(event) => type(event.target.value)}
          onKeyDown={onKeyDown}
        />
        {isBusy && <Spinner label="Searching" />}
      </div>
      <ul id="suggestions" role="listbox" aria-label="Suggestions" hidden={!books.length} className={isLoading ? 'stale' : ''}>
        {books.map((book) => (
          <li
            key={book.id}
            id={`suggestion-${book.id}`}
            role="option"
            aria-selected={book.id === active}
            onClick={() => pick(book)}
          >
            {book.title} <span className="hint">{book.author}</span>
          </li>
        ))}
      </ul>
      {found && !isLoading && (found.length > SHOWN || !found.length) && (
        <p className="hint" role="status">
          {found.length
            ? `${SHOWN} of ${found.length} matches. Type more to narrow them.`
            : `Nothing matches “${vm.text.trim()}”.`}
        </p>
      )}
      {error !== undefined && <Failure error={error} retry={reload} />}
    </Panel>
  );
});
