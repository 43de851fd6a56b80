import { defineConfig } from 'vitest/config';
import { sourceAliases } from './tooling/config/source-aliases.js';

// These checks pack, install and build, so they are slow and run one file at a time.
export default defineConfig({
  plugins: [sourceAliases],
  test: {
    include: ['tooling/release/checks/*.test.ts'],
    fileParallelism: false,
    testTimeout: 600_000,
    hookTimeout: 900_000,
    // A missing listing of the API is a failure. Only `npm run api` writes one.
    update: 'none',
  },
});
