// Writes records to a host file, a piece at a time. Text is UTF-8, with a line feed after each record.
import { type Codepage, trimmedEnd } from '../../machine/codepage.js';
import { HostError } from '../../machine/errors.js';
import type { HostFile } from '../../machine/host-files.js';
import { type Framing, LENGTH_FIELD } from './host-input.js';
import type { Target } from './target.js';

const PIECE_BYTES = 256 * 1024;
const LONGEST_WITH_FIELD = 0xffff - LENGTH_FIELD.byteLength;

export class HostOutput {
  count = 0;
  position = 0;
  onPiece: (() => void) | undefined;
  private lines: string[] = [];
  private parts: Buffer[] = [];
  private held = 0;

  constructor(
    private readonly file: HostFile,
    private readonly framing: Framing,
    private readonly source: Target,
    private readonly codepage: Codepage,
  ) {}

  put(record: Buffer): void {
    const { framing } = this;
    this.count++;
    if (framing === 'text') this.putLine(record);
    else if (framing === 'length fields') {
      if (record.length > LONGEST_WITH_FIELD) {
        throw this.refusal(`its ${record.length} bytes are too many for a length field`);
      }
      this.parts.push(LENGTH_FIELD.build({ bytes: LENGTH_FIELD.byteLength + record.length }), Buffer.from(record));
    } else if (framing === 'stream' || record.length === framing) this.parts.push(Buffer.from(record));
    else throw this.refusal(`it has ${record.length} bytes, not ${framing}; give --rdw for length fields`);
    if ((this.held += record.length + 1) >= PIECE_BYTES) this.flush();
  }

  flush(): void {
    const bytes = this.lines.length > 0 ? Buffer.from(`${this.lines.join('\n')}\n`) : Buffer.concat(this.parts);
    this.file.write(this.position, bytes);
    this.position += bytes.length;
    this.lines = [];
    this.parts = [];
    this.held = 0;
    this.onPiece?.();
  }

  /** Only the blanks that an import would add again are left off. */
  private putLine(record: Buffer): void {
    const line = this.codepage.decode(
      record,
      0,
      record.length <= this.source.shape.shortest ? trimmedEnd(record) : record.length,
    );
    if (/[\r\n]/.test(line)) throw this.refusal('it holds a byte that would end the line; export it with --binary');
    this.lines.push(line);
  }

  private refusal(reason: string): HostError {
    return new HostError(`${this.source.what}: record ${this.count}: ${reason}`);
  }
}
