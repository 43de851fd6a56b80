module.exports = require('./mlrank.node');
