import { observer } from 'mobx-react-lite';
import { useState, type KeyboardEvent } from 'react';
import type { Book } from '../../books';
import type { SearchVm } from '../view-models/search';
import { Failure, Panel, Spinner } from './panel';

export const Search = observer(function Search({ vm, onPick }: { vm: SearchVm; onPick: (book: Book) => void }) {
  const [active, setActive] = useState<number>();
  const { value = [], status, error, isBusy } = vm.state;
  const books = status === 'error' ? [] : value.slice(0, 5);
  const index = books.findIndex((book) => book.id === active);

  function pick(book: Book) {
    vm.type('');
    onPick(book);
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.key === 'ArrowDown') setActive((books[index + 1] ?? books[0])?.id);
    else if (event.key === 'ArrowUp') setActive((books[index - 1] ?? books.at(-1))?.id);
    else if (event.key === 'Enter' && books[index]) pick(books[index]);
    else if (event.key === 'Escape') vm.type('');
    else return;
    event.preventDefault();
  }

  return (
    <Panel title="Search" uses="@latestOnly @debounce @retry" busy={isBusy}>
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
          onChange={(event) => vm.type(event.target.value)}
          onKeyDown={onKeyDown}
        />
        {isBusy && <Spinner label="Searching" />}
      </div>
      <ul id="suggestions" role="listbox" aria-label="Suggestions" hidden={!books.length}>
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
      {status === 'success' && !books.length && (
        <p className="hint" role="status">
          Nothing matches “{vm.text}”.
        </p>
      )}
      {status === 'error' && <Failure error={error} retry={() => vm.type(vm.text)} />}
    </Panel>
  );
});
