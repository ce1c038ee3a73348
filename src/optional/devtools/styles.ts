export const ROW_HEIGHT = 20;

const css = `
:host { all: initial; display: block; color-scheme: inherit; }
* { box-sizing: border-box; }
.panel {
  --paper: light-dark(#fff, #1c2229); --muted: light-dark(#5d6975, #9ba7b4); --accent: light-dark(#1f66c1, #6aa8f5);
  --border: light-dark(#b6bec7, #56616d); --line: light-dark(#e0e4e8, #323b45);
  color: light-dark(#1d2630, #e4e9ee); background: var(--paper); font: 13px/1.4 system-ui, sans-serif;
}
.floating {
  position: fixed; inset: auto 12px 12px auto; z-index: 2147483647; padding: 8px 12px; max-width: calc(100vw - 24px);
  border: 1px solid var(--border); border-radius: 8px; box-shadow: 0 4px 18px #0003;
}
.floating[open] { width: 560px; }
summary { cursor: pointer; font-weight: 600; }
[open] summary { margin-bottom: 8px; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
.toolbar { display: flex; gap: 6px; }
input, button { padding: 3px 10px; border: 1px solid var(--border); border-radius: 6px; color: inherit; background: var(--paper); font: inherit; }
input { flex: 1; min-width: 0; }
button { cursor: pointer; }
button[aria-pressed=true] { border-color: var(--accent); color: var(--paper); background: var(--accent); }
.legend { display: flex; flex-wrap: wrap; gap: 2px 12px; margin: 8px 0; color: var(--muted); font-size: 12px; }
.legend > span { display: flex; gap: 4px; align-items: center; }
.legend .span { width: 18px; }
.calls { height: ${12 * ROW_HEIGHT}px; overflow: hidden auto; }
.calls:empty::before { content: 'No calls to show.'; color: var(--muted); }
[role=option] { display: flex; gap: 8px; align-items: center; height: ${ROW_HEIGHT}px; padding-left: 4px; contain: strict; cursor: default; }
[aria-selected=true] { background: light-dark(#e8f0fb, #263a55); }
.label { flex: 0 0 50%; overflow: hidden; font: 11px ui-monospace, Menlo, Consolas, monospace; text-overflow: ellipsis; white-space: nowrap; }
.track { position: relative; flex: 1; height: 10px; margin: 0 8px; background: linear-gradient(var(--line), var(--line)) center / 100% 1px no-repeat; }
.track > * { position: absolute; left: calc((var(--from) - var(--start)) / var(--span) * 100%); }
.track .span { width: calc((var(--to, var(--now)) - var(--from)) / var(--span) * 100%); }
.track .mark { top: -2px; margin-left: -7px; }
.span { height: 10px; border-radius: 2px; }
.waiting { background: light-dark(#c9cfd6, #56616d); }
.running { background: var(--accent); }
.joined { background: repeating-linear-gradient(135deg, #8a63d2 0 3px, #cdbcf0 3px 6px); }
.retried { background: repeating-linear-gradient(90deg, #e09b1b 0 4px, #fbe5b8 4px 6px); }
.mark { width: 14px; height: 14px; border-radius: 50%; color: #fff; font: 700 10px/14px system-ui, sans-serif; text-align: center; }
.done { background: #1d7f4e; }
.cancelled { background: light-dark(#5d6975, #6b7784); }
.failed { background: #bf3329; }
dl { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: 0 12px; margin: 8px 0 0; padding-top: 8px; border-top: 1px solid var(--line); }
dl:empty { display: none; }
dt { color: var(--muted); }
dd { margin: 0; overflow-wrap: anywhere; }
`;

export function addStyles(root: ShadowRoot): void {
  // A constructed sheet needs no exception in a page's content security policy.
  if (!root.adoptedStyleSheets) return root.append(Object.assign(document.createElement('style'), { textContent: css }));
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  root.adoptedStyleSheets = [sheet];
}
