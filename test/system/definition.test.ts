import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseDefinition } from '../../src/system/definition.js';

test.each([
  ['systems.0.remarks: there is no such setting', (it) => (it.systems[0].remarks = 'x')],
  ['disks.1.volser: it is missing', (it) => delete it.disks[1].volser],
  ['tapes.0.address: expected string, not 180', (it) => (it.tapes[0].address = 180)],
  ['disks.0.type: not a disk type or model', (it) => (it.disks[0].type = '3490')],
  ['tapes.0.type: not a tape type', (it) => (it.tapes[0].type = '3390')],
  ['two disks would share the file DOSRES.cckd', (it) => (it.disks[1].file = './DOSRES.cckd')],
])('a wrong definition is refused with its place: %s', (message, change) => {
  const definition = JSON.parse(readFileSync('volumes/installation.json', 'utf8'));
  change(definition);
  expect(() => parseDefinition('site.json', Buffer.from(JSON.stringify(definition)))).toThrow(`site.json: ${message}`);
});
