// The cards that talk to the operator, pass time, end the step and group other cards.
import { LARGEST_COUNT } from '../../src/api/syntax/exercise-cards.js';
import { type CardKind, DONE } from './card.js';
import { Worker } from './worker.js';

const LOOP_MICROS = 1000;
const ROUND_MICROS = 20;
const HIGHEST_RETURN_CODE = 4095;

export const CONTROL_CARDS: Readonly<Record<string, CardKind>> = {
  SAY: {
    form: "'text'",
    read(operands) {
      const text = operands.text('the text');
      return function* ({ vse }) {
        vse.wto(text);
        yield* vse.compute(1);
        return DONE;
      };
    },
  },
  PAUSE: {
    form: '',
    read: () =>
      function* ({ vse }) {
        yield* vse.wtor('EXERCISE PAUSED', '');
        return DONE;
      },
  },
  WAIT: {
    form: 'seconds',
    read(operands) {
      const seconds = operands.seconds();
      return function* ({ vse }) {
        yield* vse.sleep(seconds);
        return DONE;
      };
    },
  },
  LOOP: {
    form: '',
    read: () =>
      function* ({ vse }) {
        for (;;) yield* vse.compute(LOOP_MICROS);
      },
  },
  ABEND: {
    form: '',
    read: () =>
      function* ({ vse }) {
        yield* vse.print('ABEND');
        throw new Error('OPERATION EXCEPTION, AS THE ABEND CARD ASKED');
      },
  },
  EXIT: {
    form: 'rc',
    read(operands) {
      const rc = operands.number('the return code', 0, HIGHEST_RETURN_CODE);
      return function* (worker) {
        worker.exitCode = rc;
        return DONE;
      };
    },
  },
  REPEAT: {
    form: 'n',
    hasBody: true,
    read(operands) {
      const times = operands.number('the count', 0, LARGEST_COUNT);
      return function* (worker, body) {
        const { cardsRun, cardsFailed } = worker;
        worker.repeatDepth++;
        for (let done = 0; done < times && body.length > 0 && worker.exitCode === undefined; done++) {
          yield* worker.run(body);
          // Cards that make no request must not keep the processor for ever.
          yield* worker.vse.compute(ROUND_MICROS);
        }
        worker.repeatDepth--;
        const failed = worker.cardsFailed - cardsFailed;
        return { rc: failed > 0 ? 8 : 0, severity: 0, result: `CARDS=${worker.cardsRun - cardsRun} FAILED=${failed}` };
      };
    },
  },
  ATTACH: {
    form: 'name',
    hasBody: true,
    read(operands) {
      const name = operands.word('a name of up to 8 characters', /^[A-Z0-9@#$]{1,8}$/);
      return function* (parent, body) {
        const subtask = parent.vse.attach(name, function* (vse) {
          const worker = new Worker(vse, parent.step, name, parent);
          yield* worker.run(body);
          yield* worker.join();
          parent.step.rc = Math.max(parent.step.rc, worker.exitCode ?? 0);
        });
        parent.subtasks.push(subtask);
        return DONE;
      };
    },
  },
  JOIN: {
    form: '',
    read: () =>
      function* (worker) {
        const canceled = yield* worker.join();
        return canceled === 0 ? DONE : { rc: 8, result: `CANCELED=${canceled}` };
      },
  },
};
