import { command, dropWhileBusy, isBusy, latestOnly, mustFinish, stateOf, timeout } from 'underway';
import type { BindableCommand, Command, Progress } from 'underway';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function is<Expected>(): <Actual>(value: Actual, ...proof: Same<Actual, Expected> extends true ? [] : [never]) => void;

interface Order {
  id: number;
  isPending: boolean;
}
declare const order: Order;
declare const untyped: ReturnType<typeof JSON.parse>;
declare function button(command: BindableCommand): void;

export class Desk {
  @mustFinish()
  @dropWhileBusy({ key: (row: Order) => row.id })
  approve = command({ execute: async (row: Order) => row.id, canExecute: (row) => (is<Order>()(row), row.isPending) });
  @latestOnly() search = command({ execute: async (text: string) => [text], allowConcurrent: true });
  @timeout({ ms: 10, sinceProgress: true }) upload = command(async () => {});
  rename = command({ execute: async (_row: Order, name: string) => name, canExecute: () => !isBusy(this) });
  move = command({ execute: async (_row: Order, to: number) => to, canExecute: (row) => row.isPending && !isBusy(this) });
  close = command({ execute: async (force?: boolean) => force, canExecute: (force?: boolean) => !!force });
  revert = command({ execute: async () => {}, canExecute: () => this.upload.canExecute && !this.approve.isExecuting });
}

const desk = new Desk();
is<BindableCommand<[], number>>()(desk.approve.with(order));
is<Promise<number>>()(desk.approve.execute(order));
is<unknown>()(desk.approve.error);
is<Progress | undefined>()(desk.approve.with(order).progress);
is<number | undefined>()(stateOf(desk, 'approve').value);
is<boolean>()(desk.approve.with(order).canExecute);
is<boolean[]>()([desk.search.canExecute, desk.rename.canExecute, desk.close.canExecute, desk.revert.canExecute]);
is<Promise<unknown>>()(
  command(() => untyped)
    .with()
    .execute(),
);
[desk.upload, desk.close, desk.approve.with(order), desk.move.with(order, 1), desk.search.with('a')].forEach(button);
addEventListener('click', desk.approve.with(order).execute);
addEventListener('click', desk.approve.with(order).cancel);

// @ts-expect-error the predicate needs its row
void desk.approve.canExecute;
// @ts-expect-error likewise when it takes only some of the arguments
void desk.move.canExecute;
// @ts-expect-error the button would call it with no text
button(desk.search);
// @ts-expect-error an id is no order
desk.approve.with(1);
// @ts-expect-error the name is missing
desk.rename.with(order);
// @ts-expect-error the predicate takes another type
command({ execute: async (_row: Order) => {}, canExecute: (id: number) => id > 0 });
// @ts-expect-error the predicate must answer at once
command({ execute: async () => {}, canExecute: async () => true });

// `Command` asks for its three members alone, and what `command()` returns is one.
export const byHand: Command = { execute: async () => {}, isExecuting: false, canExecute: true };
export const plain: Command = desk.upload;
export const named: Command<[Order, string], string> = desk.rename;
export const inline: Command<[number], number> = command({ execute: async (id: number) => id, canExecute: () => true });
export const explicit = command<(id: number) => Promise<number>>({
  execute: async (id) => id,
  canExecute: () => true,
}).canExecute;
export const generic = <T>(execute: (row: T) => Promise<void>, canExecute?: () => boolean): Command<[T]> =>
  command({ execute, canExecute });
export const wrapping = <F extends (id: number) => Promise<void>>(execute: F) => command(execute).canExecute;
export const loose: boolean = command({ execute: async () => {}, canExecute: untyped }).canExecute;
export const looser: boolean = command(untyped).canExecute;
