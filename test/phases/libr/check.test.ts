import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check } from '../../../phases/libr/index.js';

test('every fault is reported with its place', () => {
  const cards = [
    ' ACESS S=A.B',
    ' DEFINE S=A.B -',
    '        REPLACE=MAYBE',
    ' LOCK X.Y',
    ' COPY S=A.B',
    ' UPDATE X.Y',
    ')DEL 10',
    ')END',
    ' BACKUP L=A TAPE=180 INCLUDE=HISTORYFILE',
    ' GOTO AWAY',
    '/*',
    '// EXEC OTHER',
  ];
  const { findings, cardsRead } = check(cards, undefined);
  expect(findings.map(({ card, column }) => [card, column])).toEqual([
    [0, 2],
    [2, 17],
    [3, 2],
    [4, 9],
    [5, 2],
    [8, 30],
    [9, 7],
  ]);
  expect(findings[0].text).toContain('did you mean ACCESS?');
  expect(cardsRead).toBe(11);
});

test('the sublibraries that are named, and those that are made, are told apart', () => {
  const cards = [
    ' DEF S=A.NEW',
    ' COPY S=A.OLD:B.=',
    ' CON S=A.X A.Y',
    ' RESTORE S=T.T:A.BACK T=180',
    ' DEL S=A.GONE',
    '/*',
  ];
  const { references, findings } = check(cards, undefined);
  expect(findings).toEqual([]);
  expect(references.map(({ name, defines }) => name + (defines ? '!' : ''))).toEqual([
    'A.NEW!',
    'A.OLD',
    'B.OLD!',
    'A.X',
    'A.Y',
    'A.BACK!',
  ]);
});

test('member data is not checked, and with commands in PARM the next statement is left to job control', () => {
  expect(check([' CATALOG A.PROC DATA=YES', '// EXEC X', 'junk', '/*', '/+', '/*', '/&'], undefined)).toMatchObject({
    findings: [],
    cardsRead: 6,
  });
  expect(check(['// EXEC NEXT'], 'MSHP;A S=A.B')).toMatchObject({ findings: [], cardsRead: 0 });
});

test('any cards give findings, and neither an exception nor an ambiguous parse', () => {
  const verbs = 'A B CA CH COM CON COP DEF DEL END GOTO I L LD LO M ON PU REL REN RES S T UNL /.'.split(' ');
  const pieces = "L= S= R= T= ID= A A.B =.= A*.* A.B.C.D * : = ' 'X' , - ? $RC > 4 GOTO /* */ . 180 ¬".split(' ');
  const card = fc.tuple(fc.constantFrom(...verbs), fc.array(fc.constantFrom(...pieces, ' ', ' '), { maxLength: 8 }));
  const property = fc.property(fc.array(card, { maxLength: 4 }), (cards) => {
    const { findings } = check(
      cards.map(([verb, rest]) => ` ${verb} ${rest.join('')}`),
      undefined,
    );
    for (const { card: index, column } of findings) {
      expect(index >= 0 && index < cards.length && column >= 1).toBe(true);
    }
  });
  fc.assert(property, { seed: 5, numRuns: 1500 });
});
