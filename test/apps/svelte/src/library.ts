import { currentRun, latestOnly, trackAsync } from 'underway/core';

export class Library {
  @trackAsync() @latestOnly() async book(id: number) {
    return (await fetch(`/api/book?id=${id}`, { signal: currentRun().signal })).json();
  }
}
