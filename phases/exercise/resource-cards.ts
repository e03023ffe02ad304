// The cards for locks and storage.
import { type Dtl, Ecb, FreevisCode, hex, LockCode, type Svc } from '../../src/api/index.js';
import { type CardOperands, LARGEST_COUNT } from '../../src/api/syntax/exercise-cards.js';
import { type CardKind, DONE, type Outcome } from './card.js';
import type { Worker } from './worker.js';

const LOCK_NAME_LENGTH = 12;

function modeOf(operands: CardOperands): Pick<Dtl, 'control' | 'lockopt'> {
  const lockopt = Number(operands.keywordChoice('LOCKOPT', '1', '2', '4') ?? 1) as Dtl['lockopt'];
  return { control: operands.keywordChoice('CONTROL', 'E', 'S'), lockopt };
}

/** The lock manager and GETVIS have one code, which is listed both ways. */
const outcomeOf = (rc: number): { rc: number; code: number } => ({ rc, code: rc });

type NamedDtl = Dtl & { readonly name: string };

function* lock(
  { vse, queuedLocks }: Worker,
  dtl: NamedDtl,
  fail?: 'RETURN' | 'WAITC' | 'WAIT' | 'WAITECB',
): Svc<Outcome> {
  if (fail !== 'WAITECB') return outcomeOf(yield* vse.lock(dtl, fail));
  const granted = new Ecb();
  const rc = yield* vse.lock(dtl, granted);
  if (rc === LockCode.granted || rc === LockCode.busy) queuedLocks.set(dtl.name, granted);
  return rc === LockCode.busy ? { ...outcomeOf(rc), severity: 0, result: 'QUEUED' } : outcomeOf(rc);
}

function* unlock({ vse }: Worker, dtl: Dtl | undefined): Svc<Outcome> {
  if (dtl) return outcomeOf(yield* vse.unlock(dtl));
  yield* vse.unlockAll();
  return DONE;
}

export const RESOURCE_CARDS: Readonly<Record<string, CardKind>> = {
  LOCK: {
    form: "'name' [CONTROL=] [LOCKOPT=] [FAIL=] [KEEP=] [OWNER=] [SCOPE=] [VOLID=]",
    read(operands) {
      const name = operands.text('the name', LOCK_NAME_LENGTH);
      const fail = operands.keywordChoice('FAIL', 'RETURN', 'WAITC', 'WAIT', 'WAITECB');
      const dtl: NamedDtl = {
        name,
        ...modeOf(operands),
        keep: operands.keywordChoice('KEEP', 'NO', 'YES') === 'YES',
        owner: operands.keywordChoice('OWNER', 'TASK', 'PARTITION'),
        scope: operands.keywordChoice('SCOPE', 'INT', 'EXT'),
        volid: operands.keywordText('VOLID'),
      };
      return (worker) => lock(worker, dtl, fail);
    },
  },
  AWAIT: {
    form: "'name'",
    read(operands) {
      const name = operands.text('the name', LOCK_NAME_LENGTH);
      return function* ({ vse, queuedLocks }) {
        const granted = queuedLocks.get(name);
        if (!granted) return { rc: 4, result: 'NOT QUEUED' };
        yield* vse.wait(granted, `the ECB of lock ${name}`);
        return DONE;
      };
    },
  },
  UNLOCK: {
    form: "'name' [CHANGE [CONTROL=] [LOCKOPT=]] | ALL",
    read(operands) {
      const all = operands.flag('ALL');
      const change = !all && operands.flag('CHANGE');
      const mode = change ? modeOf(operands) : {};
      const dtl = all ? undefined : { name: operands.text('the name', LOCK_NAME_LENGTH), change, ...mode };
      return (worker) => unlock(worker, dtl);
    },
  },
  GETVIS: {
    form: 'bytes [LOC=BELOW|ANY] [SUBPOOL=] [SVA]',
    read(operands) {
      const sva = operands.flag('SVA');
      const bytes = operands.number('the length', -LARGEST_COUNT, LARGEST_COUNT);
      // Like the macro in a 24-bit program, the card asks below the line unless told otherwise.
      const loc = operands.keywordChoice('LOC', 'BELOW', 'ANY', 'RES') === 'ANY' ? 'ANY' : 'BELOW';
      const subpool = operands.keywordText('SUBPOOL');
      return function* ({ vse, areas }) {
        yield* vse.compute(1);
        const area = vse.storage.getvis(bytes, { loc, subpool, sva });
        if (typeof area === 'number') return outcomeOf(area);
        areas.push(area);
        return { rc: 0, result: `ADDRESS=${hex(area.address, 8)}` };
      };
    },
  },
  FREEVIS: {
    form: '',
    read: () =>
      function* ({ vse, areas }) {
        const area = areas.pop();
        return outcomeOf(area ? vse.storage.freevis(area) : FreevisCode.badAddress);
      },
  },
  STORE: {
    form: "'text'",
    read(operands) {
      const text = operands.text('the text');
      return function* ({ vse }) {
        const { address, bytes } = vse.storage.require(Math.max(1, text.length), { loc: 'BELOW' });
        vse.codepage.encodeInto(text, bytes, 0, text.length);
        return { rc: 0, result: `ADDRESS=${hex(address, 8)}` };
      };
    },
  },
};
