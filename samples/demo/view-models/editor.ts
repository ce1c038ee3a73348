import { makeAutoObservable } from 'mobx';
import { command, currentRun, dropWhileBusy, reset, stoppable, trackAsyncNested } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';

export class EditorVm {
  book: Book | undefined = undefined;
  title = '';

  constructor(
    private readonly api: Api,
    private readonly onSaved: (book: Book) => void,
  ) {
    makeAutoObservable(this);
  }

  open(book: Book) {
    reset(this);
    this.book = book;
    this.title = book.title;
  }

  setTitle(title: string) {
    this.title = title;
  }

  @trackAsyncNested({ swallowErrors: true })
  @dropWhileBusy()
  @stoppable()
  save = command({
    canExecute: (): boolean => this.book !== undefined && this.title.trim() !== '',
    execute: async (): Promise<void> => this.onSaved(await this.api.save(this.book!.id, this.title, currentRun().signal)),
  });
}
