import { JOBS } from './jobs/index.js';

const [name, input] = process.argv.slice(2);
console.log(JSON.stringify(await JOBS[name as keyof typeof JOBS](JSON.parse(input) as never)));
