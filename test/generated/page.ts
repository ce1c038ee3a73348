// A page in React, which can be hidden and unmounted, in a tab that can be hidden.
import { JSDOM } from 'jsdom';
import { act, Activity, createElement } from 'react';
import { createRoot } from 'react-dom/client';
import { useViewModel, ViewModelOwner } from 'underway/react';

export function useBrowser() {
  before(() => {
    const { window } = new JSDOM();
    Object.defineProperty(window.document, 'visibilityState', { value: 'visible', writable: true });
    Object.assign(globalThis, { window, document: window.document, IS_REACT_ACT_ENVIRONMENT: true });
  });
  after(() => ['window', 'document', 'IS_REACT_ACT_ENVIRONMENT'].forEach((name) => delete globalThis[name]));
}

export function showTab(isVisible) {
  document.visibilityState = isVisible ? 'visible' : 'hidden';
  document.dispatchEvent(new window.Event('visibilitychange'));
}

const Page = ({ store }) => (useViewModel(() => store), null);

export function mountPage(store) {
  const root = createRoot(document.createElement('div'));
  const show = (isVisible) =>
    act(() => root.render(createElement(Activity, { mode: isVisible ? 'visible' : 'hidden' }, createElement(Page, { store }))));
  show(true);
  return { show, unmount: () => act(() => root.unmount()) };
}

/** Mounts a page beneath a `ViewModelOwner`. */
export function mountOwnedPage(owner, make) {
  const root = createRoot(document.createElement('div'));
  let vm;
  const OwnedPage = () => ((vm = useViewModel(make)), null);
  act(() => root.render(createElement(ViewModelOwner, { value: owner }, createElement(OwnedPage))));
  return { vm, unmount: () => void act(() => root.unmount()) };
}
