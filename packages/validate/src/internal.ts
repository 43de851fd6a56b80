// For mlrank's own packages, which pin this one's version. Nothing here is public.
export { counted, listed, nameKey } from './words.js';
