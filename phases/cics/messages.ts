// The messages of a region and its tasks.
import { defineMessages } from '../../src/api/index.js';

const SHORT = {
  cause: 'A DSA needs another extent, and its limit leaves none. No new task starts meanwhile.',
  action: 'CEMT INQUIRE TASK shows who waits for storage. Purge a task, or raise the limit with CEMT SET DSAS.',
} as const;
const RELIEVED = { cause: 'Storage was freed, or the limit was raised.', action: 'None.' } as const;

export const MESSAGES = defineMessages({
  ready: {
    id: 'DFHSI1517',
    text: '{applid} CONTROL IS BEING GIVEN TO CICS.',
    cause: 'The region has started.',
    action: 'MSG with the partition opens a dialogue, and MSG partition,DATA=command passes one command.',
  },
  abended: {
    id: 'DFHAC2206',
    text: '{time} {applid} TRANSACTION {transaction} HAS FAILED WITH ABEND {code}.\nTASK {task}: {reason}',
    cause: 'A task has ended abnormally. Its changes to recoverable files since the last syncpoint are backed out.',
    action: 'The second line gives the reason. The region goes on.',
  },
  shortBelow: { id: 'DFHSM0131', text: '{applid} CICS IS UNDER STRESS (SHORT ON STORAGE BELOW 16MB).', ...SHORT },
  relievedBelow: { id: 'DFHSM0132', text: '{applid} CICS IS NO LONGER SHORT ON STORAGE BELOW 16MB.', ...RELIEVED },
  shortAbove: { id: 'DFHSM0133', text: '{applid} CICS IS UNDER STRESS (SHORT ON STORAGE ABOVE 16MB).', ...SHORT },
  relievedAbove: { id: 'DFHSM0134', text: '{applid} CICS IS NO LONGER SHORT ON STORAGE ABOVE 16MB.', ...RELIEVED },

  wrongOverride: {
    id: 'EMU9001I',
    text: '{applid} OVERRIDE IS SKIPPED: {problem}\n{text}',
    cause: 'A system initialization parameter in the PARM or on SYSIPT is wrong.',
    action: 'The region starts without it. Correct it for the next start.',
  },
  withoutEffect: {
    id: 'EMU9002I',
    text: '{applid} THESE OVERRIDES HAVE NO EFFECT HERE: {keywords}',
    cause: 'They concern parts of CICS that are not emulated.',
    action: 'None.',
  },
  starting: {
    id: 'EMU9003I',
    text: '{applid} {type} START{remark}',
    cause: 'START=AUTO is warm after a normal shutdown, emergency after any other end, and cold the first time.',
    action: 'Only a cold start installs the groups of GRPLIST.',
  },
  noStorage: {
    id: 'EMU9004I',
    text: '{applid} CANNOT START: {reason}',
    cause: 'The DSAs are taken from the GETVIS area of the partition.',
    action: 'Lower DSALIM or EDSALIM, or give the partition a larger ALLOC.',
  },
  notInstalled: {
    id: 'EMU9005I',
    text: '{applid} {type} {name} IS NOT INSTALLED: {reason}',
    cause: 'The region cannot use the definition.',
    action: 'Correct it, and install it with CEDA INSTALL.',
  },
  quiescing: {
    id: 'EMU9006I',
    text: '{applid} IS SHUTTING DOWN, AND WAITS FOR {count} TASK(S)',
    cause: 'A normal shutdown lets the tasks end.',
    action: 'CEMT can still purge them, and CEMT PERFORM SHUTDOWN IMMEDIATE does not wait.',
  },
  ended: {
    id: 'EMU9007I',
    text: '{applid} {kind} SHUTDOWN IS COMPLETE',
    cause: 'The region has closed its files.',
    action: 'After an immediate shutdown, START=AUTO makes an emergency restart.',
  },
  subtaskFailed: {
    id: 'EMU9008I',
    text: '{applid} ENDS, SINCE ITS SUBTASK {name} HAS FAILED',
    cause: 'The messages before this one say why.',
    action: 'Start the region again with START=AUTO.',
  },
  prompt: {
    id: 'EMU9010A',
    text: '{applid} ENTER A TRANSACTION, OR NOTHING TO END',
    cause: 'MSG has opened the console dialogue.',
    action: 'Reply with CEMT, CEDA or any transaction id, and its operands.',
  },
  notStarted: {
    id: 'EMU9011I',
    text: '{applid} {reason}',
    cause: 'The transaction cannot be started.',
    action: 'CEMT INQUIRE TRANSACTION shows those that are installed.',
  },
  queued: {
    id: 'EMU9012I',
    text: '{applid} TASK {task} ({transaction}) IS QUEUED: {reason}',
    cause: 'The region is at MXT or short on storage, or the class of the transaction is full.',
    action: 'It starts when there is room. CEMT INQUIRE TASK and WHY show the tasks in its way.',
  },
  taskEnded: {
    id: 'EMU9013I',
    text: '{applid} TASK {task} ({transaction}) HAS ENDED',
    cause: 'A transaction that was started from the console has ended normally.',
    action: 'None.',
  },
  commandFailed: {
    id: 'EMU9014I',
    text: '{applid} THE COMMAND HAS FAILED: {reason}',
    cause: 'CEMT or CEDA met an error from which it could not recover.',
    action: 'The region goes on.',
  },
  noClass: {
    id: 'EMU9015I',
    text: '{applid} TRANSACTION {transaction} RUNS WITHOUT A CLASS, SINCE {name} IS NOT INSTALLED',
    cause: 'Its definition names a TRANCLASS that the region does not have. This is said for its first task only.',
    action: 'Define the class, and install it with CEDA INSTALL.',
  },

  opened: {
    id: 'EMU9020I',
    text: '{applid} FILE {file} IS OPEN FOR {mode}: {dataSet}',
    cause: 'The file was opened at start-up, by CEMT or at its first use.',
    action: 'None.',
  },
  openFailed: {
    id: 'EMU9021I',
    text: '{applid} FILE {file} CANNOT BE OPENED: {reason}',
    cause: 'VSAM refused the OPEN, or the definition does not fit the data set. The file is UNENABLED.',
    action: 'Remove the cause, and give CEMT SET FILE(name) OPEN.',
  },
  closed: {
    id: 'EMU9022I',
    text: '{applid} FILE {file} IS CLOSED',
    cause: 'The last task has stopped using a file that was to be closed.',
    action: 'Other files of the region may still have the same data set open.',
  },
  tableLoaded: {
    id: 'EMU9023I',
    text: '{applid} DATA TABLE {file} HAS {count} RECORD(S){remark}',
    cause: 'A data table is loaded when its file is opened.',
    action: 'If it is not complete, raise MAXNUMRECS.',
  },

  noLog: {
    id: 'EMU9030I',
    text: '{applid} RUNS WITHOUT A SYSTEM LOG, SO NO RESTART CAN BACK ANYTHING OUT: {reason}',
    cause: 'DFHJ01A must be a reusable, spanned ESDS that no other region has open, or needs for its restart.',
    action: 'Give each region a log of its own.',
  },
  logFailed: {
    id: 'EMU9031I',
    text: '{applid} THE SYSTEM LOG HAS FAILED: {reason}',
    cause: 'DFHJ01A is full or damaged, or a later release wrote it.',
    action: 'Define it anew, or give START=COLD. A recoverable file takes no change that cannot be logged.',
  },
  backedOut: {
    id: 'EMU9032I',
    text: '{applid} TASK {task} ({transaction}): {count} CHANGE(S) BACKED OUT',
    cause: 'The task abended, or was in flight when the region last ended.',
    action: 'None.',
  },
  notBackedOut: {
    id: 'EMU9033I',
    text: '{applid} RECORD {record} OF FILE {file} IS NOT BACKED OUT: {reason}',
    cause: 'The record cannot be put back as it was.',
    action: 'Correct the record yourself.',
  },
  overwritten: {
    id: 'EMU9034I',
    text: "{applid} BACKOUT HAS UNDONE ANOTHER PROGRAM'S CHANGE TO RECORD {record} OF FILE {file}\nIT WAS {lost}",
    cause: 'The record was not as the task had left it. A real CICS does not notice this.',
    action: 'Repeat that change. After a failure, restart CICS before any job updates its files.',
  },
  backoutBlocked: {
    id: 'EMU9035D',
    text: '{applid} FILE {file} IS NEEDED FOR BACKOUT. REPLY RETRY, GO OR CANCEL',
    cause: 'An emergency restart cannot open a file that a task in flight had changed.',
    action: 'RETRY opens it again. GO leaves the changes in it and disables it. CANCEL ends the job and keeps the log.',
  },
  forgotten: {
    id: 'EMU9036I',
    text: '{applid} START=COLD LEAVES {count} UNCOMMITTED CHANGE(S) OF THE LAST RUN IN THE FILES',
    cause: 'Tasks were in flight when the region last ended, and only START=AUTO would have backed them out.',
    action: 'Check the recoverable files.',
  },

  card: {
    id: 'EMU9040I',
    text: '{transaction} {task} {card}: {result}',
    cause: 'A card of program EXERCICS has a result.',
    action: 'None.',
  },
  wrongCard: {
    id: 'EMU9041I',
    text: '{member} CARD {card} COLUMN {column}: {problem}',
    cause: 'A card for program EXERCICS is wrong, so none is run.',
    action: 'Correct the member.',
  },
});
