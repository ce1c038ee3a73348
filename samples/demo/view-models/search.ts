import { makeAutoObservable } from 'mobx';
import { currentRun, debounce, latestOnly, reset, retry, stateOf, trackAsync } from 'underway';
import type { Api } from '../../api';
import type { Book } from '../../books';

export class SearchVm {
  text = '';

  constructor(private readonly api: Api) {
    makeAutoObservable(this);
  }

  get state() {
    return stateOf(this, 'search');
  }

  type(text: string) {
    this.text = text;
    if (text) void this.search(text);
    else reset(this);
  }

  @trackAsync({ swallowErrors: true })
  @latestOnly()
  @debounce(150)
  @retry(2)
  async search(text: string): Promise<Book[]> {
    return this.api.search(text, currentRun().signal);
  }
}
