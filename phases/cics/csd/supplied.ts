// INITIALIZE, and the protected groups and list that it puts into a new CSD.
import { nameIn, type Work } from './command.js';
import { MESSAGES } from './messages.js';
import type { Member } from './records.js';
import { definitionIn } from './resource-commands.js';
import { numberedClass } from './resource-types.js';
import { keywordsOf, type Term, termsOf } from './terms.js';

const SUPPLIED_LIST = 'DFHLIST';
const OPERATOR = 'PRIORITY(255) TASKDATAKEY(CICS) SHUTDOWN(ENABLED)';
const ALL_SERVICES = 'BROWSE(YES) UPDATE(YES) ADD(YES) DELETE(YES)';
const SYSTEM_PROGRAM = 'LANGUAGE(ASSEMBLER) EXECKEY(CICS)';

const SUPPLIED = [
  `PROGRAM(DFHEMTP) GROUP(DFHOPER) ${SYSTEM_PROGRAM}`,
  `TRANSACTION(CEMT) GROUP(DFHOPER) PROGRAM(DFHEMTP) ${OPERATOR} DESCRIPTION(MASTER TERMINAL)`,
  `PROGRAM(DFHEDAP) GROUP(DFHSPI) ${SYSTEM_PROGRAM}`,
  `TRANSACTION(CEDA) GROUP(DFHSPI) PROGRAM(DFHEDAP) TASKDATAKEY(CICS) DESCRIPTION(RESOURCE DEFINITION ONLINE)`,
  `FILE(DFHCSD) GROUP(DFHSPI) LSRPOOLID(NONE) STRINGS(2) DSNSHARING(ALLREQS) ${ALL_SERVICES}`,
  'PROGRAM(EXERCICS) GROUP(DFHEXER) DATALOCATION(ANY)',
  'TRANSACTION(EXER) GROUP(DFHEXER) PROGRAM(EXERCICS) SPURGE(YES) TASKDATALOC(ANY) DESCRIPTION(RUNS CARDS)',
  ...Array.from({ length: 10 }, (_, at) => `TRANCLASS(${numberedClass(at + 1)}) GROUP(DFHTCL) MAXACTIVE(1)`),
];

export function planInitialize(operands: readonly Term[]): Work {
  keywordsOf(operands, {}, 'AN OPERAND OF INITIALIZE');
  return function* (csd, log) {
    const definitions = SUPPLIED.map((text) => definitionIn(termsOf(text), nameIn));
    const groups = [...new Set(definitions.map(({ group }) => group))];
    const members = groups.map((group, at): Member => ({
      type: 'member',
      list: SUPPLIED_LIST,
      group,
      position: at + 1,
    }));
    yield* csd.load([...definitions, ...members]);
    for (const group of groups) log.say(MESSAGES.groupCreated({ group }));
    log.say(MESSAGES.listCreated({ list: SUPPLIED_LIST }));
  };
}
