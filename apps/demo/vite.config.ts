import { SHARED_STYLE } from '@mlrank/report/internal';
import { defineConfig, type Plugin } from 'vite';

const PAGES = ['index.html', 'table.html'];

/** The report's cards and tables, ahead of the page's own styles and in place before any script runs. */
const reportStyle: Plugin = {
  name: 'report-style',
  transformIndexHtml: (html) => html.replace('</title>', () => `</title>\n    <style>${SHARED_STYLE}</style>`),
};

export default defineConfig({
  // The built page works from any folder of any static server.
  base: './',
  plugins: [reportStyle],
  build: { rolldownOptions: { input: PAGES } },
  worker: { format: 'es' },
  // A dependency that is first seen when a worker starts would make the development server reload the page.
  optimizeDeps: { entries: [...PAGES, 'src/*/worker/main.ts'] },
});
