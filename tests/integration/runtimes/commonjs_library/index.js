const { Egg } = require("@egg/egg");

exports.Egg = Egg;
exports.getHost = (port = Egg(() => 80)) => `host:${port}`;
