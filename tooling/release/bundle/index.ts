// What `import … from 'mlrank'` gives after an install from git.
export * from '@mlrank/adapter';
export * from '@mlrank/core';
export * from '@mlrank/export';
export * from '@mlrank/plugin';
export * from '../../../apps/cli/src/losses.js';
