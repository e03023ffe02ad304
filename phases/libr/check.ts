// Finds the faults in LIBR's cards, and the sublibraries that they name, without running anything.
import type { CardCheck, CardFinding, CardReference } from '../../src/api/index.js';
import type { Command, Request } from './command.js';
import { END_OF_INPUT } from './commands/control.js';
import { interpret } from './commands/index.js';
import { isGeneric, targetOf } from './names.js';
import { type CardSource, type CardStack, isJobControl, placeOf, StatementReader } from './statements.js';

type Mention = Pick<CardReference, 'name' | 'defines'> & { readonly offset: number };

/** A member's cards are nothing to the check, and there may be millions. */
const NOT_KEPT: CardStack<string> = { push: () => undefined, [Symbol.iterator]: () => [].values() };

function sublibrariesIn({ creates, spellings: [verb] }: Command, { level, names }: Request): Mention[] {
  const mentions = names.flatMap((name): Mention[] => {
    const { text, offset, target } = name;
    const own = text.split('.').slice(0, 2).join('.');
    const restored = {
      name: targetOf(name),
      offset: (target ?? name).offset,
      defines: level === 'SUBLIBRARY' && creates === 'target',
    };
    if (verb === 'REStore') return level === 'SUBLIBRARY' || (level === 'MEMBER' && target) ? [restored] : [];
    if (level === 'MEMBER') return verb === 'Backup' ? [{ name: own, offset }] : [];
    return level === 'LIBRARY' || verb === 'DELete'
      ? []
      : [{ name: own, offset, defines: creates === 'name' }, ...(target ? [restored] : [])];
  });
  return mentions.filter(({ name }) => !isGeneric(name));
}

export const check: CardCheck = (cards, parm) => {
  let cardsRead = 0;
  const source: CardSource<string> = {
    textOf: (card) => card,
    newStack: () => NOT_KEPT,
    *next(unlessJobControl) {
      const card = cards.at(cardsRead);
      if (card === undefined || card.startsWith('/&') || (unlessJobControl && isJobControl(card))) return undefined;
      return cards[cardsRead++];
    },
  };
  const reader = new StatementReader(source, parm);
  const findings: CardFinding[] = [];
  const references: CardReference[] = [];
  let wanted: (CardFinding & { label: string })[] = [];
  for (;;) {
    const first = cardsRead;
    const inParm = reader.inParm;
    const statement = reader.next().next().value;
    if (!statement || statement instanceof Promise) break;
    wanted = wanted.filter(({ label }) => label !== statement.label);
    if (!statement.isCommand) continue;
    const at = (offset: number): { card: number; column: number } => {
      const { line, column } = placeOf(statement, offset);
      return inParm ? { card: -1, column: 1 } : { card: first + line, column };
    };
    const meaning = interpret(statement);
    if ('fault' in meaning) {
      findings.push({
        ...at(meaning.fault.offset),
        severity: 'error',
        text: `${inParm ? 'in PARM: ' : ''}${meaning.fault.message}`,
      });
      continue;
    }
    const { LABEL: label = END_OF_INPUT } = meaning.request.options;
    const text = `no label /. ${label} follows in the librarian's input`;
    if (label !== END_OF_INPUT) {
      wanted.push({ ...at(statement.text.lastIndexOf(label)), severity: 'error', text, label });
    }
    for (const { offset, ...mention } of sublibrariesIn(meaning.command, meaning.request)) {
      references.push({ ...at(offset), kind: 'sublibrary', ...mention });
    }
  }
  for (const { card, column, severity, text } of wanted) findings.push({ card, column, severity, text });
  return { findings, references, cardsRead };
};
