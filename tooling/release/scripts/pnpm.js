import { pnpm } from './shell.js';

pnpm(process.argv.slice(2));
