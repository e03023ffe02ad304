import { expect, test } from 'vitest';
import { BareSystem } from '../support/bare-system.js';

test('a reply goes to the question with its id', async () => {
  const bare = new BareSystem();
  const [background, foreground] = ['BG', 'F4'].map((id) =>
    bare.start((task) => task.system.console.ask(task, 'WELL?'), id),
  );
  await bare.complex.run();
  for (const input of ['4 Yes', '7', '0']) bare.system.console.enter(input);
  await bare.complex.run();
  expect([background.value, foreground.value]).toEqual(['', 'Yes']);
  expect(bare.log).toEqual(
    expect.arrayContaining(['BG-0000 WELL?', 'F4-0004 WELL?', expect.stringContaining('REPLY 7')]),
  );
});
