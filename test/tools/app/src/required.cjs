const { autorun } = require('mobx');
const { isBusy, resource, trackAsync } = require('underway');

const load = trackAsync(async () => 'loaded');
const book = resource(() => 1, () => load());
const shown = new Set();
autorun(() => shown.add(`${isBusy(load)} ${book.value}`));
setTimeout(() => console.log([...shown].join()));
