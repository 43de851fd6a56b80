#!/usr/bin/env node
import { run } from './run.js';

// A failed write is reported to whoever made it. Without a listener it would also be thrown.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

process.exitCode = await run(process.argv.slice(2), process);
