export const ROW_HEIGHT = 20;

const css = `
:host { all: initial; display: block; }
* { box-sizing: border-box; }
.panel { color: #1d2630; background: #fff; font: 13px/1.4 system-ui, sans-serif; }
.floating {
  position: fixed; inset: auto 12px 12px auto; z-index: 2147483647; padding: 8px 12px; max-width: calc(100vw - 24px);
  border: 1px solid #b6bec7; border-radius: 8px; box-shadow: 0 4px 18px #0003;
}
.floating[open] { width: 560px; }
summary { cursor: pointer; font-weight: 600; }
[open] summary { margin-bottom: 8px; }
:focus-visible { outline: 2px solid #1f66c1; outline-offset: 1px; }
.toolbar { display: flex; gap: 6px; }
input, button { padding: 3px 10px; border: 1px solid #b6bec7; border-radius: 6px; color: inherit; background: #fff; font: inherit; }
input { flex: 1; min-width: 0; }
button { cursor: pointer; }
button[aria-pressed=true] { border-color: #1f66c1; color: #fff; background: #1f66c1; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 12px; margin: 8px 0; color: #5d6975; font-size: 12px; }
.legend > span { display: flex; gap: 4px; align-items: center; }
.legend .span { width: 18px; }
.calls { height: ${12 * ROW_HEIGHT}px; overflow: hidden auto; }
.calls:empty::before { content: 'No calls to show.'; color: #5d6975; }
[role=option] { display: flex; gap: 8px; align-items: center; height: ${ROW_HEIGHT}px; padding-left: 4px; contain: strict; cursor: default; }
[aria-selected=true] { background: #e8f0fb; }
.label { flex: 0 0 50%; overflow: hidden; font: 11px ui-monospace, Menlo, Consolas, monospace; text-overflow: ellipsis; white-space: nowrap; }
.track { position: relative; flex: 1; height: 10px; margin: 0 8px; background: linear-gradient(#e0e4e8, #e0e4e8) center / 100% 1px no-repeat; }
.track > * { position: absolute; left: calc((var(--from) - var(--start)) / var(--span) * 100%); }
.track .span { width: calc((var(--to, var(--now)) - var(--from)) / var(--span) * 100%); }
.track .mark { top: -2px; margin-left: -7px; }
.span { height: 10px; border-radius: 2px; }
.waiting { background: #c9cfd6; }
.running { background: #1f66c1; }
.joined { background: repeating-linear-gradient(135deg, #8a63d2 0 3px, #cdbcf0 3px 6px); }
.retried { background: repeating-linear-gradient(90deg, #e09b1b 0 4px, #fbe5b8 4px 6px); }
.mark { width: 14px; height: 14px; border-radius: 50%; color: #fff; font: 700 10px/14px system-ui, sans-serif; text-align: center; }
.done { background: #1d7f4e; }
.cancelled { background: #5d6975; }
.failed { background: #bf3329; }
dl { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: 0 12px; margin: 8px 0 0; padding-top: 8px; border-top: 1px solid #e0e4e8; }
dl:empty { display: none; }
dt { color: #5d6975; }
dd { margin: 0; overflow-wrap: anywhere; }
`;

export function addStyles(root: ShadowRoot): void {
  // A constructed sheet needs no exception in a page's content security policy.
  if (!root.adoptedStyleSheets) return root.append(Object.assign(document.createElement('style'), { textContent: css }));
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  root.adoptedStyleSheets = [sheet];
}
