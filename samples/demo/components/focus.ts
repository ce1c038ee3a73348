import { flushSync } from 'react-dom';

/** When the focused element is removed, as a Retry button is, the focus goes to its panel and not to the top of the page. */
export function keepFocus(root: HTMLElement) {
  let last: { element: Element; panel: HTMLElement | null } | undefined;
  root.addEventListener('focusin', ({ target }) => {
    last = { element: target as Element, panel: (target as Element).closest('.panel, .masthead') };
  });
  // Removing an element also blurs it, so wait to see which of the two this is.
  root.addEventListener('focusout', () => {
    const left = last;
    setTimeout(
      () => last === left && left?.element.isConnected && !document.activeElement?.closest('#root') && (last = undefined),
    );
  });
  new MutationObserver(() => {
    if (last && !last.element.isConnected && document.activeElement === document.body) last.panel?.focus({ preventScroll: true });
  }).observe(root, { childList: true, subtree: true });
}

/** Only the user's own action moves the cursor. An effect or `autoFocus` would also move it when an answer arrives. */
export function thenFocus(id: string, action: () => void) {
  flushSync(action);
  const field = document.getElementById(id) as HTMLInputElement | HTMLTextAreaElement | null;
  field?.focus();
  field?.setSelectionRange(field.value.length, field.value.length);
}
