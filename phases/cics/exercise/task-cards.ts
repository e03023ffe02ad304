// The cards of EXERCICS for locks, storage, time, other programs and the operator.
import { CicsCondition, type Svc } from '../../../src/api/index.js';
import { LARGEST_COUNT } from '../../../src/api/syntax/exercise-cards.js';
import { type CardKind, commandCard, quoted, type Session } from './card.js';

const LOOP_MICROS = 1000;

function* freeLastArea({ cics, areas }: Session): Svc {
  const area = areas.pop();
  if (!area) throw new CicsCondition('INVREQ', 'THERE HAS BEEN NO GETMAIN');
  yield* cics.freemain(area);
}

function* pause({ cics }: Session): Svc {
  yield* cics.askOperator(`${cics.transaction} PAUSED`);
}

function* loop({ cics }: Session): Svc {
  for (;;) yield* cics.compute(LOOP_MICROS);
}

export const TASK_CARDS: Readonly<Record<string, CardKind>> = {
  ENQ: commandCard("'name' [NOSUSPEND]", (operands) => {
    const nosuspend = operands.flag('NOSUSPEND');
    const name = operands.text('the name');
    return ({ cics }) => cics.enq(name, { nosuspend });
  }),
  DEQ: commandCard("'name'", (operands) => {
    const name = operands.text('the name');
    return ({ cics }) => cics.deq(name);
  }),
  SYNCPOINT: commandCard('', () => (session) => session.cics.syncpoint()),
  ROLLBACK: commandCard('', () => (session) => session.cics.rollback()),
  GETMAIN: commandCard('bytes [BELOW] [SHARED] [NOSUSPEND]', (operands) => {
    const options = {
      below: operands.flag('BELOW'),
      shared: operands.flag('SHARED'),
      nosuspend: operands.flag('NOSUSPEND'),
    };
    const bytes = operands.number('the length', 0, LARGEST_COUNT);
    return function* ({ cics, areas }) {
      areas.push(yield* cics.getmain(bytes, options));
    };
  }),
  FREEMAIN: commandCard('', () => freeLastArea),
  WRITEQ: commandCard("queue 'text' [ITEM=n]", (operands) => {
    const queue = operands.word('a queue');
    const text = operands.text('the item');
    const item = operands.keywordNumber('ITEM', 0, LARGEST_COUNT);
    return function* ({ cics }) {
      yield* cics.writeq(queue, text, item);
    };
  }),
  READQ: commandCard('queue [ITEM=n]', (operands) => {
    const queue = operands.word('a queue');
    const item = operands.keywordNumber('ITEM', 0, LARGEST_COUNT);
    return function* ({ cics }) {
      return `ITEM=${quoted(cics, yield* cics.readq(queue, item))}`;
    };
  }),
  DELETEQ: commandCard('queue', (operands) => {
    const queue = operands.word('a queue');
    return ({ cics }) => cics.deleteq(queue);
  }),
  START: commandCard("id ['data'] [AFTER=seconds]", (operands) => {
    const id = operands.word('a transaction id');
    const data = operands.hasPositional ? operands.text('the data') : undefined;
    const seconds = operands.keywordSeconds('AFTER');
    return ({ cics }) => cics.start(id, { data, seconds });
  }),
  LINK: commandCard("program ['commarea']", (operands) => {
    const program = operands.word('a program');
    const text = operands.hasPositional ? operands.text('the COMMAREA') : undefined;
    return function* ({ cics }) {
      const commarea = text === undefined ? undefined : cics.codepage.encode(text);
      yield* cics.link(program, commarea);
      return commarea && `COMMAREA=${quoted(cics, commarea)}`;
    };
  }),
  WAIT: commandCard('seconds', (operands) => {
    const seconds = operands.seconds();
    return ({ cics }) => cics.delay(seconds);
  }),
  SUSPEND: commandCard('', () => (session) => session.cics.suspend()),
  SAY: commandCard("'text'", (operands) => {
    const text = operands.text('the text');
    return ({ cics }) => cics.writeOperator(text);
  }),
  PAUSE: commandCard('', () => pause),
  LOOP: commandCard('', () => loop),
  ABEND: commandCard('[code]', (operands) => {
    const code = operands.hasPositional ? operands.word('a code of up to 4 characters', /^.{1,4}$/) : 'EXER';
    return ({ cics }) => cics.abend(code);
  }),
  REPEAT: {
    form: 'n',
    hasBody: true,
    read(operands) {
      const times = operands.number('the count', 0, LARGEST_COUNT);
      return function* (session, body) {
        for (let done = 0; done < times; done++) yield* session.runRound(body);
      };
    },
  },
};
