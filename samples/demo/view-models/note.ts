import { makeAutoObservable } from 'mobx';
import { debounce, mustFinish, queueLatest, stoppable, trackAsync } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';
import { toast } from './toasts';

export class NoteVm {
  text: string;

  constructor(
    private readonly api: Api,
    readonly book: Book,
    private readonly onSaved: (book: Book) => void,
  ) {
    this.text = book.note ?? '';
    makeAutoObservable(this);
  }

  type(text: string) {
    this.text = text;
    void this.save(text);
  }

  // Closing the panel disposes this view-model, which sends what is waiting instead of dropping it.
  @trackAsync({ swallowErrors: true, onError: toast })
  @mustFinish()
  @debounce(1500)
  @queueLatest()
  @stoppable()
  async save(text: string) {
    this.onSaved(await this.api.note(this.book.id, text));
  }
}
