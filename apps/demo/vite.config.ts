import { defineConfig } from 'vite';

export default defineConfig({
  // The built page works from any folder of any static server.
  base: './',
  worker: { format: 'es' },
  // A dependency that is first seen when the worker starts would make the development server reload the page.
  optimizeDeps: { entries: ['index.html', 'src/worker/main.ts'] },
});
