// For mlrank's own packages. This entry is not public: it may change in any release.
export { Network } from './network.js';
