import { defineMessages } from '../../src/api/index.js';

export const MESSAGES = defineMessages({
  badStatement: {
    id: 'EMU7501I',
    text: 'CARD {card}, COLUMN {column}: {text}',
    cause: 'A control statement is wrong, or does not agree with another one. No file has been opened.',
    action: 'Correct the statement.',
  },
  counts: {
    id: 'EMU7502I',
    text: 'RECORDS IN {read}, OMITTED {omitted}, SUMMED {summed}, OUT {written}',
    cause: 'OMITTED counts SKIPREC, INCLUDE and OMIT. SUMMED counts the records that SUM took into another.',
    action: 'None.',
  },
  workFiles: {
    id: 'EMU7503I',
    text: '{runs} SEQUENCES MERGED FROM {kilobytes}K ON {files}',
    cause: 'The input did not fit into storage, so it was sorted in parts.',
    action: 'None. A larger partition, or a larger OPTION STORAGE, saves this I/O.',
  },
  complete: {
    id: 'EMU7504I',
    text: '{operation} COMPLETE, RETURN CODE {code}',
    cause: 'The output file is written and closed.',
    action: 'None.',
  },
  terminated: {
    id: 'EMU7505I',
    text: 'SORT TERMINATED, RETURN CODE 16',
    cause: 'The message before this one says why.',
    action: 'Correct the fault and run the step again. Do not use the output file.',
  },
  overflow: {
    id: 'EMU7506I',
    text: 'A TOTAL DID NOT FIT ITS SUM FIELD {times} TIMES; THOSE RECORDS WERE KEPT APART',
    cause: 'The output has more than one record with the same control fields. The return code is 4.',
    action: 'Widen the field with INREC.',
  },
  wrongLength: {
    id: 'EMU7510I',
    text: 'RECORD {number} OF {filename} HAS {length} BYTES, BUT THE RECORD STATEMENT GIVES {expected}',
    cause: 'The record does not agree with TYPE and LENGTH. With TYPE=V both figures include the four-byte descriptor.',
    action: 'Correct the RECORD statement. VSAM records of different lengths need TYPE=V.',
  },
  shortRecord: {
    id: 'EMU7511I',
    text: 'RECORD {number} OF {filename} HAS {length} BYTES, BUT A FIELD OF {statement} ENDS AT BYTE {reach}',
    cause: 'A variable record is too short to hold a field. Positions count the four-byte descriptor.',
    action: 'Correct the field or omit such records. OPTION VLSHRT lets them pass, except in INREC and OUTREC.',
  },
  outOfSequence: {
    id: 'EMU7512I',
    text: 'RECORD {number} OF {filename} IS OUT OF SEQUENCE',
    cause: 'Each input file of a MERGE must already be in the order of the control fields.',
    action: 'Use SORT instead.',
  },
  noLabel: {
    id: 'EMU7513I',
    text: 'THERE IS NO {statement} FOR {filename}',
    cause: 'SORT finds its files by these filenames, or by those of OPTION FILNM.',
    action: 'Supply the label. For a tape without labels give OPTION LABEL with U for that file.',
  },
  vsamError: {
    id: 'EMU7514I',
    text: "VSAM {request} OF {filename} FAILED WITH CODE X'{code}': {meaning}",
    cause: 'VSAM refused to open or close the file, or to read or write a record.',
    action: 'Act on the code. TOL on INPFIL or OUTFIL lets a warning of OPEN pass.',
  },
  catalogError: {
    id: 'EMU7518I',
    text: 'A CATALOG CANNOT BE USED: {reason}',
    cause: 'The catalog of a VSAM file cannot be found or read.',
    action: 'Correct CAT= on the DLBL, or the DLBL of the catalog.',
  },
  sameFile: {
    id: 'EMU7519I',
    text: '{filename} IS ALSO {role} FILE, WHICH A {operation} CANNOT ALLOW',
    cause: 'The file would be written before it has been read. Only the output of a sort may be one of its inputs.',
    action: 'Write to another file.',
  },
  wrongOrganization: {
    id: 'EMU7515I',
    text: 'OUTFIL SAYS {stated}, BUT {filename} IS DEFINED AS {actual}',
    cause: 'The output cluster has another organization than the statement gives.',
    action: 'Correct the OUTFIL statement or the DLBL.',
  },
  tooLittleStorage: {
    id: 'EMU7516I',
    text: '{kilobytes}K OF STORAGE IS TOO LITTLE FOR THIS SORT',
    cause: 'The sort needs room for one record, and at the end for one block of each sorted sequence.',
    action: 'Raise or remove OPTION STORAGE, or run in a larger partition.',
  },
  noWorkFiles: {
    id: 'EMU7517I',
    text: 'THE INPUT DOES NOT FIT INTO {kilobytes}K OF STORAGE, AND WORK=0 ALLOWS NO WORK FILE',
    cause: 'The SORT statement asks for a sort in storage.',
    action: 'Remove WORK=0, or run in a larger partition.',
  },
});
