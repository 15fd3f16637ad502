#!/usr/bin/env node
import { processHost } from './host.js';
import { onInterrupt } from './interrupts.js';
import { main } from './main.js';
import { commandLine } from './paths.js';

// Process 1, as in Docker, is sent only the signals that it listens for.
if (process.pid === 1) onInterrupt(() => {});

const host = processHost();
process.exitCode = await main(commandLine(), host);
host.close();
