import { expect, test } from 'vitest';
import { LazyList } from '../../src/machine/indexed.js';

test('a long list reads as the array of its items would', () => {
  const model = Array.from({ length: 60_000 }, (_, index) => `CARD ${index}`);
  const list = new LazyList(model.length, (index) => model[index]).asArray();
  const readings = (cards: readonly string[]) => [
    Array.isArray(cards),
    [cards.length, cards[7], cards[60_000], cards[-1], cards.at(-1)],
    [cards.findIndex((card) => card.endsWith('59999')), cards.indexOf('CARD 9')],
    [cards.slice(-2), cards.slice(5, 3), cards.slice(1).length, cards.slice(1, -1).at(-1)],
    cards.filter((card) => card.endsWith('0000')),
    [...cards].length,
  ];
  expect(readings(list)).toEqual(readings(model));
});
