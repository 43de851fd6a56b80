import { JOBS } from './jobs/index.js';

const [name, input] = process.argv.slice(2);
console.log(JSON.stringify(JOBS[name as keyof typeof JOBS](JSON.parse(input) as never)));
