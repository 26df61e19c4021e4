// The page's look, light and dark, from a phone's width up.

export const STYLE = `
:root { color-scheme: light dark; --page: #f3f5f7; --card: #fff; --text: #24292f; --faint: #5f6975; --line: #e1e5ea;
  --good: #17794f; --bad: #c4321f; --warn: #b97d00 }
@media (prefers-color-scheme: dark) { :root { --page: #0c0f14; --card: #161b23; --text: #e2e8ef; --faint: #9aa4b0;
  --line: #2c333d; --good: #4cc38a; --bad: #ff8272 } }
* { box-sizing: border-box }
body { max-width: 1240px; margin: 0 auto; padding: 20px clamp(8px, 3vw, 28px); background: var(--page);
  color: var(--text); font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 26px }
h2 { margin: 0 0 10px; font-size: 16px }
header p { margin: 4px 0 16px; color: var(--faint) }
.good { color: var(--good) }
.bad { color: var(--bad) }
main { display: grid; gap: 16px; grid-template-columns: repeat(auto-fill, minmax(min(100%, 460px), 1fr)) }
section { min-width: 0; padding: 16px; border: 1px solid var(--line); border-radius: 10px; background: var(--card);
  break-inside: avoid }
#warnings, #inputs, .hint { grid-column: 1 / -1 }
#warnings { border-left: 4px solid var(--warn) }
ul { margin: 0; padding-left: 20px }
dl { display: grid; grid-template-columns: 9.5em minmax(0, 1fr); margin: 0; font-variant-numeric: tabular-nums }
dt, dd { margin: 0; padding: 5px 0; border-top: 1px solid var(--line) }
dt { padding-right: 8px; color: var(--faint) }
@media (max-width: 520px) { dl { display: block } dt { padding-bottom: 0 } dd { padding-top: 0; border: 0 } }
pre { margin: 0; overflow: auto; max-height: 30em; font: 13px/1.6 ui-monospace, monospace }
details { margin-top: 10px }
summary { cursor: pointer; color: var(--faint) }
details pre { margin-top: 6px; padding: 10px; border-radius: 6px; background: var(--page) }
.hint, .tools { margin: 0; color: var(--faint); font-size: 13px }
.tools { display: flex; flex-wrap: wrap; gap: 6px 10px; align-items: center; margin: 6px 0 }
.tools i { display: inline-block; width: 11px; height: 11px; margin-right: 4px; border: 1px solid #0007; border-radius: 50% }
button, select { padding: 2px 10px; border: 1px solid var(--line); border-radius: 6px; background: var(--page);
  color: var(--text); font: inherit }
.view { position: relative }
.view canvas { display: block; width: 100%; height: 340px; cursor: grab; touch-action: pan-y }
.tip, .ring { position: absolute; top: 0; left: 0; pointer-events: none }
.tip { z-index: 1; width: max-content; max-width: 100%; padding: 4px 8px; border: 1px solid var(--line); border-radius: 6px;
  background: var(--page); font-size: 12px; white-space: pre-line }
.ring { width: 12px; height: 12px; margin: -6px; border: 2px solid; border-radius: 50% }
.u-select { background: #2f7ed833 }
.u-legend th { font-weight: normal; font-size: 13px }
.u-legend .unnamed { display: none }
`;
