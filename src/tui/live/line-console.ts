// The console without a terminal: a command on each line of input, and the log as lines of output.
import { createInterface } from 'node:readline';
import { type Readable, Transform } from 'node:stream';
import { isAsking } from '../../lab/script/player.js';
import { replyIdOf } from '../../lab/script/syntax.js';
import { SECOND } from '../../system/workbench.js';
import { perform, runUntilIdle } from './input.js';
import type { LogLine } from './log.js';
import type { Session } from './session.js';

const LONGEST_WAIT_MICROS = 300 * SECOND;

/** Lines that come from a file or a pipe cannot watch for the question, so a reply waits for it. */
function questionFor({ system, pacer, machine }: Session, line: string): Promise<void> | undefined {
  const id = replyIdOf(line);
  const asked = (): boolean => !system || isAsking(system, Number(id));
  const giveUpMicros = machine.complex.clock.nowMicros + LONGEST_WAIT_MICROS;
  const hopeless = (): boolean => machine.complex.dispatcher.idle || machine.complex.clock.nowMicros > giveUpMicros;
  return id === undefined || asked() ? undefined : pacer.until(() => asked() || hopeless(), { hurry: true });
}

/** UTF-8, or UTF-16 with a byte-order mark, which is what Windows redirects into a file. */
function decoding(): Transform {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  return new Transform({
    transform(chunk: Buffer, _, done) {
      decoder ??= new TextDecoder(chunk[0] === 0xff ? 'utf-16le' : chunk[0] === 0xfe ? 'utf-16be' : 'utf-8');
      done(null, decoder.decode(chunk, { stream: true }));
    },
  });
}

/** At the end of the input the jobs run as far as they can. */
export async function operateByLines(session: Session, input: Readable, print: (line: LogLine) => void): Promise<void> {
  const lines = createInterface({ input: input.pipe(decoding()), crlfDelay: Infinity });
  let over = false;
  const operate = async (): Promise<void> => {
    for await (const line of lines) {
      await questionFor(session, line);
      if (over) return;
      await perform(session, line);
    }
    if (!over) await runUntilIdle(session);
  };
  input.on('error', session.quit);
  session.logOf().lines.forEach(print);
  session.on('line', print);
  try {
    await Promise.race([operate(), session.ended]);
  } finally {
    over = true;
    lines.close();
    input.destroy();
  }
}
