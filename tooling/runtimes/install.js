// Installs this folder's npm packages, and its Python packages in a virtual environment.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { pnpm, run } from '../release/scripts/shell.js';

const here = { cwd: fileURLToPath(new URL('.', import.meta.url)) };
const VENV = 'node_modules/.cache/python';

pnpm(['install', '--frozen-lockfile', '--loglevel=error'], here);
if (!existsSync(new URL(`${VENV}/bin/pip`, import.meta.url))) run('python3', ['-m', 'venv', VENV], here);
run(`${VENV}/bin/pip`, ['install', '--quiet', '--disable-pip-version-check', '-r', 'requirements.txt'], here);
