const { existsSync, readFileSync } = require('node:fs');

// On Linux, maxRSS starts at the size of the parent process.
const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
const kilobytes = /VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS;
console.log(JSON.stringify({ megabytes: kilobytes / 1024 }));
