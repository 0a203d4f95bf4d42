#!/usr/bin/env node
// Starts the bundled program from the bytecode that the build saved, which is a large part of
// start-up. V8 checks that it is its own, and otherwise compiles the source as usual.
import { createRequire } from 'node:module';
import { addressRoom, outOfAddresses } from '../graph/memory/address-space.js';

// With so little, even loading the program can make V8 abort.
if (addressRoom() < 0) {
  console.error(`stream: ${outOfAddresses().message}`);
  process.exit(1);
}

const require = createRequire(import.meta.url);
// Importing these would load everything that they otherwise load on demand.
const { readFileSync } = require('node:fs') as typeof import('node:fs');
const { Script } = require('node:vm') as typeof import('node:vm');

const filename = require.resolve('./program.js');
const cachedData = readFileSync(require.resolve('./program.bytecode'));
const program = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
program.runInThisContext()(require, filename);
