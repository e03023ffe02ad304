import { defineMessages } from '../../supervisor/message-table.js';

const DELETE = 'Reply DELETE to scratch the file that is named and go on, or CANCEL.';

export const SAM_MESSAGES = defineMessages({
  noFormat1: {
    id: '4301I',
    text: 'NO FORMAT 1 LABEL FOUND {file}\n{fileId}',
    cause: 'The VTOC of the volume has no file with this file id.',
    action: 'Correct the DLBL or EXTENT statement. LVTOC lists the files of a volume.',
  },
  equalFileId: {
    id: '4433D',
    text: 'EQUAL FILE ID IN VTOC {file}\n{fileId}',
    cause: 'The volume has an unexpired file with the file id of the one to be written.',
    action: `${DELETE} A file that is written with a retention period of 0 is replaced without a question.`,
  },
  overlapsVtoc: {
    id: '4441D',
    text: 'EXTENT OVERLAP ON VTOC {file}',
    cause: 'The extent takes in the VTOC or the volume label.',
    action: 'Reply BYPASS to leave out this extent, or CANCEL.',
  },
  noMoreExtents: {
    id: '4450D',
    text: 'NO MORE AVAILABLE EXTENTS {file}',
    cause: 'The file has filled all its extents.',
    action: 'Reply the start and the size of a further extent on this volume, as start,count, or CANCEL.',
  },
  noLabel: {
    id: 'EMU4201I',
    text: 'NO LABEL INFORMATION {file}',
    cause: 'There is no DLBL statement for the file, and its logical unit is not assigned to a tape.',
    action: 'Add DLBL and EXTENT statements before the EXEC, or a TLBL and an ASSGN statement.',
  },
  badFormat: {
    id: 'EMU4202I',
    text: 'INVALID RECORD FORMAT {file}\n{cause}',
    cause: 'The record format, record length and block size do not go together, or do not suit the device.',
    action: 'Correct them in the control statements of the program, or on the DLBL statement.',
  },
  wrongLength: {
    id: 'EMU4203I',
    text: 'WRONG LENGTH RECORD {file}\nRECORD {number} HAS {bytes} BYTES, THE FILE TAKES {allowed}',
    cause: 'The program wrote a record that the format of the file does not allow. It is not written.',
    action: 'Give the file a longer record length, or a variable format.',
  },
  badBlock: {
    id: 'EMU4204I',
    text: 'WRONG LENGTH RECORD {file}\nBLOCK {number}: {cause}',
    cause: 'The block does not have the record format that the program or the label gives for the file.',
    action: 'Correct the record format and length. DITTO TP or DP shows the block.',
  },
  notOpen: {
    id: 'EMU4205I',
    text: 'FILE IS NOT OPEN {file}',
    cause: 'The program used a file after closing it, or after an error that ended its use.',
    action: 'Correct the program.',
  },
  notSequential: {
    id: 'EMU4206I',
    text: 'NOT A SEQUENTIAL FILE {file}\n{cause}',
    cause: 'The label describes a file of another organization.',
    action: 'Use the program that is meant for such a file, or correct the DLBL statement.',
  },
  noUnit: {
    id: 'EMU4207I',
    text: 'NO UNIT FOR {file}\n{cause}',
    cause: 'Neither the EXTENT statement nor the program leads to a device that can hold the file.',
    action: 'Name a logical unit on the EXTENT statement, and assign it.',
  },
  managedFile: {
    id: 'EMU4208I',
    text: 'SAM FILE IN VSAM SPACE {file}\n{cause}',
    cause: 'VSAM refused a request for the file, or the file holds a record that is not a block of it.',
    action: 'See the code in the second line, and the 4228I message before it if there is one.',
  },
  overwritesInput: {
    id: 'EMU4209I',
    text: 'OUTPUT WOULD OVERWRITE INPUT {file}\nTHE PROGRAM IS STILL READING {input}',
    cause:
      'The output has the tape drive, the file id or a part of the extents of an open input or work file, which is kept.',
    action: 'Give the output another drive, or another file id and other extents.',
  },
  noVtoc: {
    id: 'EMU4304I',
    text: 'VTOC ERROR {file}\n{cause}',
    cause: 'The volume has no usable VTOC, or the VTOC is full.',
    action: 'Initialize the volume with ICKDSF, or scratch files that are not needed.',
  },
  missingVolume: {
    id: 'EMU4340I',
    text: 'VOLUME {sequence} IS MISSING {file}\n{fileId}',
    cause: 'The file has several volumes. No EXTENT statement names this one in its turn, and no online disk holds it.',
    action: 'Add an EXTENT statement for each volume, in order.',
  },
  wrongPack: {
    id: 'EMU4355D',
    text: 'WRONG PACK, MOUNT {wanted} {file}',
    cause: 'The logical unit is assigned to another volume than the EXTENT statement names.',
    action: 'Reply NEWPAC to look again, IGNORE to use the volume that is there, or CANCEL and correct the ASSGN.',
  },
  badExtent: {
    id: 'EMU4440I',
    text: 'INVALID EXTENT {file}\n{cause}',
    cause: 'An output file needs EXTENT statements with a start and a size. They lie on the volume, and apart.',
    action: 'Correct the EXTENT statement. LVTOC shows the free space.',
  },
  overlapsFile: {
    id: 'EMU4444D',
    text: 'OVERLAP ON UNEXPRD FILE {file}\n{fileId}',
    cause: 'The extent takes in a part of a file that has not reached its expiration date.',
    action: `${DELETE} BYPASS leaves out this extent.`,
  },
  volumeFull: {
    id: 'EMU4451I',
    text: 'NO MORE FREE SPACE {file}',
    cause: 'The file does not fit the free space of the volume. The volume is left as it was.',
    action: 'Use another volume, or scratch files that are not needed.',
  },
  protectedFile: {
    id: 'EMU4498I',
    text: 'OVERLAP ON SECURED FILE {file}\n{fileId}',
    cause: 'The file would replace or overlay VSAM space or an unexpired data-secured file.',
    action: 'Choose another extent or file id. LVTOC shows the free space.',
  },
});
