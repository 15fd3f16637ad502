#!/usr/bin/env node
import { processHost } from './host.js';
import { main } from './main.js';

const host = processHost();
process.exitCode = await main(process.argv.slice(2), host);
host.close();
