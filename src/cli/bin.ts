#!/usr/bin/env node
import { isGranted } from '../internal/index.js';
import { processHost } from './host.js';
import { onInterrupt } from './interrupts.js';
import { main } from './main.js';

// Process 1, as in Docker, is sent only the signals that it listens for.
if (process.pid === 1) onInterrupt(() => {});

// The libraries that we use read the environment too, and Deno would stop at each look to ask its user.
if (!isGranted({ name: 'env' })) process.env = {};

const host = processHost();
process.exitCode = await main(process.argv.slice(2), host);
host.close();
