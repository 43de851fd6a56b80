import { BLUE, FONT, INK, MUTED, PANEL, RULE } from './plots/figure.js';

/** The cards and tables of the report, which the demo page shares. */
export const SHARED_STYLE = `
:root { --ink: ${INK}; --muted: ${MUTED}; --rule: ${RULE}; --panel: ${PANEL}; --blue: ${BLUE}; color-scheme: light; }
* { box-sizing: border-box; }
body { margin: 0; background: #f1f3f7; color: var(--ink); font: 14px/1.5 ${FONT}; }
h1, h2, h3, p, figure { margin: 0; }
h1 { font-size: 26px; line-height: 1.2; letter-spacing: -0.02em; }
h2 { margin-bottom: 10px; font-size: 15px; }
figcaption, h3 { margin-bottom: 6px; font-size: 13px; font-weight: 600; }
.cards, .pair { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 16px; }
.card { min-width: 0; padding: 16px 20px; border: 1px solid var(--rule); border-radius: 12px; background: white; }
.wide { grid-column: 1 / -1; }
.note { margin: 6px 0; color: var(--muted); font-size: 12.5px; overflow-wrap: anywhere; }
.warning { grid-column: 1 / -1; padding: 10px 14px; border: 1px solid #ecc777; border-radius: 10px;
  background: #fff8e6; overflow-wrap: anywhere; }
table { width: 100%; border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 5px 0 5px 10px; text-align: right; }
tr > :first-child { padding-left: 0; text-align: left; overflow-wrap: anywhere; }
thead th { color: var(--muted); font-size: 12px; font-weight: 500; }
tbody tr + tr, thead + tbody tr { border-top: 1px solid var(--rule); }
tbody th { font-weight: 400; }
.training { margin-top: 10px; }
.settings td { overflow-wrap: anywhere; }
.comparison { margin-bottom: 18px; }
.changes { column-gap: 40px; }
.queries .text { display: block; color: var(--muted); font-size: 12.5px; text-align: left; }
.scores td, .tuning td, .comparison td, .comparison tbody th, .queries td, .settings th { white-space: nowrap; }
.better, .worse, .same { padding: 2px 7px; border-radius: 99px; font-size: 12px; font-weight: 600; }
.better { background: #e1f0fa; color: #075985; }
.worse { background: #fdebdc; color: #9a3c00; }
.same { color: var(--muted); }
@media (max-width: 700px) {
  .cards, .pair { grid-template-columns: minmax(0, 1fr); }
  .card { padding: 14px; }
  .comparison tr > * + * { padding-left: 6px; }
  .queries tr { display: grid; grid-template-columns: 1fr 64px 76px; }
  .queries tr > :first-child { grid-column: 1 / -1; padding-bottom: 0; }
  .queries thead tr > :first-child { padding: 0; height: 0; overflow: hidden; }
  .queries .text { display: inline; margin-left: 8px; }
  .comparison td { white-space: normal; }
}
`;
