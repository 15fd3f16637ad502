#!/usr/bin/env node
import { processHost } from './host.js';
import { main } from './main.js';
import { commandLine } from './paths.js';

const host = processHost();
process.exitCode = await main(commandLine(), host);
host.close();
