import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/peers.js';
import { vse } from '../support/vse.js';

test('vse check names the line at which a phase cannot be loaded', () => {
  const phases = scratchFolder();
  writeFileSync(path.join(phases, 'bad.ts'), 'export default function* () {\n  let x = ;\n}');
  const { stdout } = vse(['check', '-', '--phases', phases], { input: '// JOB A\n// EXEC BAD\n/&\n' });
  expect(stdout).toMatch(/^<stdin>:2:9: warning: bad.ts cannot be loaded: .* at bad.ts:2\n/);
});
