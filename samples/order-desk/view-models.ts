import { makeAutoObservable, runInAction } from 'mobx';
import {
  command,
  currentRun,
  dispose,
  dropWhileBusy,
  handleErrors,
  invalidate,
  isBusy,
  mustFinish,
  own,
  resource,
  stateOf,
  timeout,
} from 'underway';
import { createApi, type Api, type Order } from './api';

export class AppVm {
  session: Session | undefined = undefined;
  toast = '';

  constructor(private readonly address: string) {
    makeAutoObservable(this);
    handleErrors(this, (error) => this.showToast(error instanceof Error ? error.message : String(error)));
  }

  /** Covers the session, and through `ViewModelOwner`, its pages. */
  get isBusy(): boolean {
    return isBusy(this);
  }

  @dropWhileBusy()
  signIn = command({
    execute: async (name: string) => {
      const token = await currentRun().guard(createApi(this.address).signIn(name));
      runInAction(() => (this.session = own(this, new Session(name, createApi(this.address, token)))));
    },
    canExecute: (name) => name !== '',
  });

  /** The screen goes at once. Unfinished writes go on, with the old session's token, and a new session then loads again. */
  signOut() {
    if (this.session) void dispose(this.session).then(() => invalidate(this));
    this.session = undefined;
    this.toast = '';
  }

  showToast(message: string) {
    this.toast = message;
  }
}

/** What outlives a page: the user's orders, and the route. */
export class Session {
  /** The order whose form is open. With none, the grid shows. */
  openId: number | undefined = undefined;
  orders = own(
    this,
    resource(
      () => this.user,
      (_user, run) => this.api.orders(run.signal),
    ),
  );

  constructor(
    readonly user: string,
    readonly api: Api,
  ) {
    makeAutoObservable(this);
  }

  open(id: number | undefined) {
    this.openId = id;
  }

  @mustFinish({ key: (id: number) => id })
  async saveNote(id: number, note: string) {
    await this.api.saveNote(id, note);
    this.patch(id, { note });
  }

  /** Shows what a write has changed. Only that field, since another write of the order may have overtaken this one. */
  patch(id: number, change: Partial<Order>) {
    this.orders.update((orders) => orders.map((order) => (order.id === id ? { ...order, ...change } : order)));
  }
}

/** One decision at a time for each order. With `scope: 'class'`, a grid that is opened again knows of the last one's writes. */
const oneDecision = dropWhileBusy({ group: 'decision', key: (order: Order) => order.id, scope: 'class' });

export class GridVm {
  /** The order that the user is being asked about. */
  toReject: Order | undefined = undefined;

  constructor(private readonly session: Session) {
    makeAutoObservable(this);
  }

  @mustFinish()
  @oneDecision
  approve = command({
    execute: async ({ id }: Order) => {
      const { status } = await this.session.api.approve(id);
      this.session.patch(id, { status });
    },
    canExecute: (order) => order.status === 'pending' && this.toReject?.id !== order.id,
  });

  @mustFinish()
  @oneDecision
  reject = command({
    execute: async ({ id }: Order) => {
      this.ask(undefined);
      const { status } = await this.session.api.reject(id);
      this.session.patch(id, { status });
    },
    canExecute: (order) => order.status === 'pending',
  });

  askToReject = command({
    allowConcurrent: true,
    execute: (order: Order) => this.ask(order),
    canExecute: (order) => this.reject.with(order).canExecute,
  });

  ask(order: Order | undefined) {
    this.toReject = order;
  }

  @dropWhileBusy()
  @timeout({ ms: 5000, sinceProgress: true })
  exportAll = command(async () => {
    const { guard, progress, signal } = currentRun();
    const orders = this.session.orders.value ?? [];
    const lines: string[] = [];
    for (const { id } of orders) {
      progress(lines.length, orders.length);
      lines.push(await guard(this.session.api.exportLine(id, signal)));
    }
    return lines.join('\n');
  });

  get csv(): string | undefined {
    const { status, value } = stateOf(this, this.exportAll);
    return status === 'success' ? value : undefined;
  }
}

export class FormVm {
  /** What the user has typed, until it is saved or reverted. */
  draft: string | undefined = undefined;

  constructor(
    private readonly session: Session,
    readonly id: number,
  ) {
    makeAutoObservable(this);
  }

  get note(): string {
    return this.draft ?? this.session.orders.value?.find(({ id }) => id === this.id)?.note ?? '';
  }

  /** Also for a save that an earlier form has started, whose text is about to show here. */
  get isSaving(): boolean {
    return isBusy(this.session, 'saveNote', this.id);
  }

  edit(draft: string | undefined) {
    this.draft = draft;
  }

  @dropWhileBusy({ group: 'form' })
  save = command({ execute: () => this.saveDraft(), canExecute: () => this.draft !== undefined });

  @dropWhileBusy({ group: 'form' })
  revert = command({ execute: () => this.edit(undefined), canExecute: () => this.draft !== undefined });

  @dropWhileBusy({ group: 'form' })
  saveAndClose = command({
    execute: async () => {
      await this.saveDraft();
      this.session.open(undefined);
    },
    canExecute: () => this.draft !== undefined,
  });

  /** If the user leaves meanwhile, the command is cancelled here and closes nothing, while `saveNote` goes on. */
  private async saveDraft() {
    await currentRun().guard(this.session.saveNote(this.id, this.note));
    this.edit(undefined);
  }
}
