import { defineConfig } from 'vitest/config';
import unit from './vitest.config.js';

// These tests start real browsers, servers and processes, so they run one file at a time.
export default defineConfig({
  ...unit,
  test: { ...unit.test, include: ['{packages,apps,tooling}/*/integration/**/*.test.ts'], fileParallelism: false },
});
