import { expect, test } from 'vitest';
import { dataCards, FreevisCode } from '../../src/api/index.js';
import { BareSystem } from '../support/bare-system.js';

test.each([
  [['ONE', '/* END', 'TWO'], 2],
  [['ONE', '/&', '/*'], 1],
  [['ONE', ' /*'], 2],
  [[], 0],
])('dataCards finds in %j what readCard gives a running phase', async (cards, cardsRead) => {
  const data = [];
  await new BareSystem().runPhase(function* (vse) {
    for (let card; (card = yield* vse.readCard());) data.push(vse.codepage.decodeTrimmed(card));
  }, cards);
  expect(dataCards(cards)).toEqual({ data, cardsRead });
});

test('tell writes each line of a message on both the console and the listing', async () => {
  const bare = new BareSystem();
  const { listing } = await bare.runPhase((vse) => vse.tell('FIRST\nSECOND'));
  expect(listing.trimEnd().split('\n')).toEqual(['FIRST', 'SECOND']);
  expect(bare.log.join('\n')).toMatch(/FIRST\n.*SECOND/);
});

test('storage in the SVA goes with its task, also after a FREEVIS that was refused', async () => {
  const bare = new BareSystem();
  const before = { ...bare.system.getvis.used };
  await bare.runPhase(function* ({ storage }) {
    const { address } = storage.require(4096, { sva: true });
    expect(storage.freevis({ address, bytes: Buffer.alloc(0) })).toBe(FreevisCode.badLength);
  });
  expect(bare.system.getvis.used).toEqual(before);
});
