import { checkNumber, checkOptionNames, InputError } from '@mlrank/validate';
import * as Plot from '@observablehq/plot';

export interface PlotOptions {
  /** In pixels. Default 440. */
  width?: number;
  /** Default: the page's. Outside a browser, give one from linkedom or jsdom. */
  document?: Document;
}

export type Canvas = Required<PlotOptions>;

export const FONT = 'Inter, system-ui, -apple-system, Helvetica, Arial, sans-serif';
export const INK = '#17212e';
export const MUTED = '#586576';
export const RULE = '#dde2ea';
export const PANEL = '#f7f8fb';
export const BLUE = '#0072b2';
export const VERMILION = '#d55e00';

export function readCanvas(owner: string, options: PlotOptions, otherOptions: string[] = []): Canvas {
  checkOptionNames(owner, options, ['width', 'document', ...otherOptions]);
  const document = options.document ?? globalThis.document;
  if (!document) throw new InputError(`${owner} needs a document to draw in. Outside a browser, give it as an option.`);
  return { document, width: checkNumber('width', options.width ?? 440, { min: 200 }) };
}

/** `name` is for screen readers, and never holds a user's text. */
export function draw(canvas: Canvas, name: string, plot: Plot.PlotOptions): SVGSVGElement & Plot.Plot {
  const svg = Plot.plot({ ...canvas, ...plot, ariaLabel: name }) as SVGSVGElement & Plot.Plot;
  const attributes = { role: 'img', color: MUTED, 'font-family': FONT, 'font-size': '11' };
  for (const [attribute, value] of Object.entries(attributes)) svg.setAttribute(attribute, value);
  return svg;
}

/** An empty frame that says why it is empty. */
export function drawNote(canvas: Canvas, height: number, note: string): SVGSVGElement {
  const marks = [Plot.frame({ fill: PANEL, rx: 8 }), Plot.text([note], { frameAnchor: 'middle', fontSize: 12 })];
  return draw(canvas, note, { height, margin: 0, marks });
}
