import { defineConfig } from 'vitest/config';
import { sourceAliases } from './tooling/config/source-aliases.js';

export default defineConfig({
  plugins: [sourceAliases],
  test: {
    include: ['{packages,apps,tooling,examples}/**/test/**/*.test.ts'],
    setupFiles: ['tooling/config/seed-properties.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
