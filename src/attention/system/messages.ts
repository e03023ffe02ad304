// The messages of the commands for the system as a whole, and of the hardcopy file.
import { defineMessages } from '../../supervisor/message-table.js';

export const MESSAGES = defineMessages({
  confirmIpl: {
    id: 'EMU3060D',
    text: 'RE-IPL FROM CUU={cuu}? REPLY YES OR NO',
    cause: 'REIPL stops every job where it is. No file is closed.',
    action: 'Reply YES or NO.',
  },
  confirmPowerOff: {
    id: 'EMU3061D',
    text: 'POWER OFF {system}? REPLY YES OR NO',
    cause: 'PWROFF stops every job where it is. No file is closed, and external locks stay in the lock file.',
    action: 'Reply YES or NO.',
  },
  notIplDevice: {
    id: 'EMU3062I',
    text: "X'{cuu}' IS NOT AN IPL DEVICE. THIS SYSTEM IS LOADED FROM X'{own}'",
    cause: 'The device holds no stand-alone dump program. A dump tape must be rewound, and not be in use.',
    action: 'Enter REIPL without an address, or make a dump device with DOSVSDMP.',
  },
  badTime: {
    id: 'EMU3063I',
    text: '{operand} IS NOT VALID. GIVE {form}',
    cause: 'There is no such date, time or zone.',
    action: 'Enter the command again.',
  },
  notMeasured: {
    id: 'EMU3064I',
    text: 'NOTHING HAS BEEN MEASURED. SIR {what}=ON STARTS IT',
    cause: 'The measurement is off until it is asked for.',
    action: 'Start it, run the work, and enter the command again.',
  },
  synonymLoop: {
    id: 'EMU3070I',
    text: 'SYNONYM {name} CALLS ITSELF ({chain}) AND IS STOPPED',
    cause: 'A STACK synonym leads back to itself. None of its commands was carried out.',
    action: 'Define it again, or remove it with STACK CLEAR=name.',
  },
  synonymTooLong: {
    id: 'EMU3071I',
    text: 'SYNONYM {name} STANDS FOR MORE THAN {most} COMMANDS AND IS STOPPED',
    cause: 'Synonyms that call each other multiply. None of the commands was carried out.',
    action: 'Define fewer levels.',
  },
  stackTooLong: {
    id: 'EMU3072I',
    text: 'A STACK COMMAND HAS AT MOST {most} CHARACTERS',
    cause: 'The definition is too long.',
    action: 'Split it into two synonyms, and let one call the other.',
  },
  badSynonymName: {
    id: 'EMU3073I',
    text: '{name} CANNOT BE THE NAME OF A SYNONYM',
    cause: 'A name is one word of up to 8 characters that does not start with a digit, and is not STACK or STACKP.',
    action: 'Choose another name.',
  },
  noSynonym: {
    id: 'EMU3074I',
    text: 'NO {what} IS DEFINED',
    cause: 'STACK has not defined it, or it has been cleared.',
    action: 'STACK SHOW lists the synonyms.',
  },
  suppressed: {
    id: 'EMU3075I',
    text: '{name} IS SUPPRESSED BY STACK',
    cause: 'A synonym of this name stands for no command.',
    action: 'STACK CLEAR=name gives the command back.',
  },
  synonymsNotKept: {
    id: 'EMU3076I',
    text: 'PERMANENT SYNONYMS CANNOT BE KEPT: {reason}',
    cause: 'They are kept in member $STACKP.Z of IJSYSRS.SYSLIB, which cannot be written.',
    action: 'Correct the cause, or use STACK.',
  },
  expansionTooLong: {
    id: 'EMU3077I',
    text: 'SYNONYM {name} MAKES A COMMAND OF MORE THAN {most} CHARACTERS AND IS STOPPED',
    cause: 'Synonyms that repeat their operands multiply them. None of the commands was carried out.',
    action: 'Give shorter operands, or define fewer levels.',
  },
  hardcopyUnusable: {
    id: 'EMU3080I',
    text: 'THE HARDCOPY FILE IS NOT WRITTEN: {reason}',
    cause: 'The console log cannot be kept on disk. REDISPLAY has the latest lines since this IPL only.',
    action: 'Correct the label IJSYSCN in the standard labels, and IPL again.',
  },
  nothingLogged: {
    id: 'EMU3081I',
    text: 'NO SUCH LINE IS IN THE HARDCOPY FILE',
    cause: 'No line matches. The oldest lines are overwritten when the file is full.',
    action: 'None.',
  },
  unknownMessage: {
    id: 'EMU3090I',
    text: 'THIS SYSTEM HAS NO MESSAGE {id}',
    cause: 'No component and no supplied phase declares a message with this id.',
    action: 'Check the id. A zero is easily taken for the letter O, and a one for I.',
  },
});
