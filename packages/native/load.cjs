// Gives the add-on that was built in this folder, or else the one in this platform's package.
const { existsSync } = require('node:fs');
const { join } = require('node:path');
const { THIS_PLATFORM } = require('./platforms.cjs');

const built = join(__dirname, 'mlrank.node');
if (existsSync(built)) module.exports = require(built);
else if (THIS_PLATFORM) module.exports = require(`@mlrank/native-${THIS_PLATFORM}`);
else throw new Error(`@mlrank/native has no package for ${process.platform} on ${process.arch}.`);
