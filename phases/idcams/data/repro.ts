// REPRO: copies records between clusters, sequential files and cards.
import { type Command, CommandFailure } from '../frame/command.js';
import { MESSAGES } from './messages.js';
import { withFiles } from './open-files.js';
import { fileParameter, INDATASET, OUTDATASET, zosOnly } from './parameters.js';
import { DELIMITERS, openSource, readsCards, validateDelimiters } from './source.js';
import { openTarget } from './target.js';

const ERROR_LIMIT = 4;

export const REPRO: Command = {
  name: 'REPRO',
  help: 'Copies records between clusters, sequential files, tapes and in-line data',
  security: 'update',
  parameters: [
    fileParameter('INFILE', 'records'),
    fileParameter('OUTFILE', 'records'),
    ...DELIMITERS,
    { name: 'REPLACE', abbreviations: ['REP'], group: 'replace', help: 'A record takes the place of one with its key' },
    { name: 'NOREPLACE', abbreviations: ['NREP'], group: 'replace', help: 'A key that the file has is an error' },
    { name: 'REUSE', abbreviations: ['RUS'], group: 'reuse', help: 'Empty the output cluster first' },
    { name: 'NOREUSE', abbreviations: ['NRUS'], group: 'reuse', help: 'Add to the output cluster' },
    INDATASET,
    OUTDATASET,
    zosOnly('ERRORLIMIT', ['ELIMIT'], 'REPRO ENDS AT THE FOURTH ERROR; DROP DUPLICATES WITH SORT FIRST'),
    zosOnly('MERGECAT', ['MRGC'], 'MOVE THE FILES WITH BACKUP AND RESTORE'),
  ],
  readsData: readsCards,
  validate: validateDelimiters,
  run: withFiles(function* (files, args) {
    const { context } = files;
    const input = args.get('INFILE');
    const output = args.get('OUTFILE');
    if (!input || !output) return;
    const source = yield* openSource(files, args, input);
    const write = yield* openTarget(files, args, output, source);
    let count = 0;
    let errors = 0;
    try {
      for (let record = yield* source.next(); record; record = yield* source.next()) {
        const rejection = yield* write(record);
        if (rejection === undefined) count++;
        else yield* context.report(8, rejection);
        if (rejection !== undefined && ++errors === ERROR_LIMIT) throw new CommandFailure(MESSAGES.errorLimit());
      }
    } catch (error) {
      if (!(error instanceof CommandFailure)) throw error;
      throw new CommandFailure([...error.messages, MESSAGES.processed({ count })]);
    }
    yield* context.report(0, MESSAGES.processed({ count }));
  }),
};
