import { command, dropWhileBusy } from 'underway';

class Editor {
  runs = 0;
  @dropWhileBusy() save = command(async () => this.runs++);
  @dropWhileBusy() async load() {
    this.runs += 10;
  }
}

const vm = new Editor();
void Promise.allSettled([vm.save.execute(), vm.save.execute(), vm.load(), vm.load()]).then(() => console.log(vm.runs));
