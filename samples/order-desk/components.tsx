import { observer } from 'mobx-react-lite';
import { useState } from 'react';
import type { BindableCommand } from 'underway';
import { useViewModel, ViewModelOwner } from 'underway/react';
import type { Order } from './api';
import { FormVm, GridVm, type AppVm, type Session } from './view-models';

/** The one button for every command. It offers Cancel while the command reports progress. */
const CommandButton = observer(({ command, children }: { command: BindableCommand; children: string }) => (
  <>
    <button
      disabled={!command.canExecute}
      aria-busy={command.isExecuting}
      data-failed={!!command.error}
      onClick={() => command.execute()}
    >
      {children}
    </button>
    {command.isExecuting && command.progress && (
      <>
        <progress aria-label={children} value={command.progress.done} max={command.progress.total} />
        <button onClick={command.cancel}>Cancel</button>
      </>
    )}
  </>
));

export const App = observer(({ app }: { app: AppVm }) => (
  <>
    <BusyBar app={app} />
    <header>
      <h1>Order desk</h1>
      {app.session && <button onClick={() => app.signOut()}>Sign out {app.session.user}</button>}
    </header>
    <ViewModelOwner value={app.session}>{app.session ? <Routes session={app.session} /> : <SignIn app={app} />}</ViewModelOwner>
    {app.toast && (
      <p role="alert">
        {app.toast} <button onClick={() => app.showToast('')}>Dismiss</button>
      </p>
    )}
  </>
));

const BusyBar = observer(({ app }: { app: AppVm }) => app.isBusy && <progress id="busy" aria-label="Working" />);

function SignIn({ app }: { app: AppVm }) {
  const [name, setName] = useState('');
  return (
    <form onSubmit={(event) => event.preventDefault()}>
      <input aria-label="Your name" placeholder="Any name" value={name} onChange={(event) => setName(event.target.value)} />
      <CommandButton command={app.signIn.with(name.trim())}>Sign in</CommandButton>
    </form>
  );
}

const Routes = observer(({ session }: { session: Session }) => {
  const { orders, openId } = session;
  if (orders.isLoading) return <p>Loading…</p>;
  if (!orders.value) return <button onClick={() => orders.reload()}>Load the orders again</button>;
  return openId === undefined ? <GridPage session={session} /> : <FormPage key={openId} session={session} id={openId} />;
});

const GridPage = observer(({ session }: { session: Session }) => {
  const vm = useViewModel(() => new GridVm(session));
  return (
    <main>
      <table>
        <tbody>
          {session.orders.value?.map((order) => (
            <Row key={order.id} vm={vm} session={session} order={order} />
          ))}
        </tbody>
      </table>
      {vm.toReject && (
        <p role="alertdialog" aria-label="Reject the order?">
          Reject order {vm.toReject.id}? <CommandButton command={vm.reject.with(vm.toReject)}>Yes, reject</CommandButton>
          <button autoFocus onClick={() => vm.ask(undefined)}>
            Keep it
          </button>
        </p>
      )}
      <p>
        <CommandButton command={vm.exportAll}>Export</CommandButton>
        {vm.csv && (
          <a download="orders.csv" href={`data:text/csv,${encodeURIComponent(vm.csv)}`}>
            orders.csv
          </a>
        )}
      </p>
    </main>
  );
});

const Row = observer(({ vm, session, order }: { vm: GridVm; session: Session; order: Order }) => (
  <tr>
    <th>{order.id}</th>
    <td>
      {order.customer} <small>{order.note}</small>
    </td>
    <td>€{order.total}</td>
    <td>{order.status}</td>
    <td>
      <CommandButton command={vm.approve.with(order)}>Approve</CommandButton>
      <CommandButton command={vm.askToReject.with(order)}>Reject</CommandButton>
      <button onClick={() => session.open(order.id)}>Edit</button>
    </td>
  </tr>
));

const FormPage = observer(({ session, id }: { session: Session; id: number }) => {
  const vm = useViewModel(() => new FormVm(session, id));
  return (
    <main>
      <label>
        Note for order {id}
        <textarea value={vm.note} readOnly={vm.isSaving} onChange={(event) => vm.edit(event.target.value)} />
      </label>
      <CommandButton command={vm.save}>Save</CommandButton>
      <CommandButton command={vm.revert}>Revert</CommandButton>
      <CommandButton command={vm.saveAndClose}>Save and close</CommandButton>
      <button onClick={() => session.open(undefined)}>Back</button>
    </main>
  );
});
