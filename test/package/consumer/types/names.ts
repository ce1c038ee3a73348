// Each line with a comment must be refused in a few lines, which say what is wrong with the name.
import { cancel, isBusy, stateOf, trackAsync } from 'underway';
import { useIsBusy, useRunState } from 'underway/react';

class Vm {
  books = [1];
  @trackAsync() async load() {}
  @trackAsync() private async hidden() {}

  ask() {
    isBusy(this, 'lod'); // misspelt
    isBusy(this, 'hidden'); // private
    stateOf(this, 'lod'); // misspelt
    stateOf(this, 'hidden', 1); // private
  }
}

const vm = new Vm();
isBusy(vm, 'lod', 1); // misspelt
isBusy(vm, ['load', 'lod']); // misspelt
isBusy(vm, 'books'); // not async
stateOf(vm, 'hidden'); // private
cancel(vm, 'lod'); // misspelt
useIsBusy(vm, 'lod'); // misspelt
useRunState(vm, 'lod'); // misspelt
